using Avalonia.Media;
using Avalonia.Media.Immutable;
using Lnst.Editor.Layout;
using Lnst.Editor.Theme;

namespace Lnst.Editor.Canvas;

/// <summary>Draws what is in sight: the grid, frames, wires, notes, nodes and knots.</summary>
internal sealed class CanvasPainter
{
    private Dictionary<WireCurve, Geometry> shapes = [];

    public static Matrix ToScreen(NodeEditor editor) =>
        Matrix.CreateTranslation(-editor.ViewportLocation)
        * Matrix.CreateScale(editor.ViewportZoom, editor.ViewportZoom);

    public static Geometry Geometry(IEnumerable<WireCurve> curves)
    {
        var geometry = new StreamGeometry();
        using StreamGeometryContext path = geometry.Open();
        foreach (WireCurve curve in curves)
        {
            path.BeginFigure(curve.Start, isFilled: false);
            path.CubicBezierTo(curve.StartHandle, curve.EndHandle, curve.End);
            path.EndFigure(isClosed: false);
        }

        return geometry;
    }

    public void Paint(DrawingContext context, NodeEditor editor)
    {
        PaintGrid(context, editor);
        double zoom = editor.ViewportZoom;
        Rect image = editor.Viewport.Inflate(20);
        CanvasItem[] seen = [.. editor.ItemsSource.Where(item => item.Bounds.Intersects(image))];
        using (context.PushTransform(ToScreen(editor)))
        {
            foreach (FrameItem frame in seen.OfType<FrameItem>())
                PaintFrame(context, frame, zoom);
            PaintWires(context, editor, image);
            foreach (NoteItem note in seen.OfType<NoteItem>())
                PaintNote(context, note, zoom);

            var nodes = new NodePainter(context, zoom, editor.PendingConnection);
            foreach (NodeItem node in seen.OfType<NodeItem>())
                nodes.Paint(node);
            foreach (KnotItem knot in seen.OfType<KnotItem>())
            {
                var ring = new ImmutablePen(knot.IsSelected ? Palette.Text : Palette.Backdrop, 2);
                context.DrawEllipse(Palette.OfType(knot.Port.Type), ring, knot.Location, 6, 6);
            }
        }

        if (zoom < ZoomedOutTitles.Zoom)
            ZoomedOutTitles.Paint(context, editor, seen.OfType<NodeItem>());
        if (editor.ItemsSource.Count == 0)
        {
            const string Hint = "Press Tab or double-click to add a node, or drop a cache or a picture here.";
            TextLayouts.Of(Hint, 14, Palette.Muted, editor.Bounds.Width, centred: true)
                .DrawCentredOnY(context, 0, editor.Bounds.Height / 2);
        }
    }

    private static void PaintGrid(DrawingContext context, NodeEditor editor)
    {
        Size size = editor.Bounds.Size;
        context.FillRectangle(Palette.Backdrop, new Rect(size));
        double step = 4 * NodeShape.Grid * editor.ViewportZoom;
        while (step < 28)
            step *= 2;
        Point origin = editor.ToScreen(default);
        for (double x = origin.X % step; x < size.Width; x += step)
            context.FillRectangle(Palette.GridLine, new Rect(Math.Round(x), 0, 1, size.Height));
        for (double y = origin.Y % step; y < size.Height; y += step)
            context.FillRectangle(Palette.GridLine, new Rect(0, Math.Round(y), size.Width, 1));
    }

    private static void PaintFrame(DrawingContext context, FrameItem frame, double zoom)
    {
        Rect box = frame.Bounds;
        var edge = new ImmutablePen(frame.IsSelected ? Palette.Accent : Palette.Line, 1 / zoom);
        context.DrawRectangle(Palette.FrameWash, edge, box, 10, 10);

        // From far out the title keeps its size on the screen, and so rises above the frame.
        double size = zoom < NodePainter.DetailZoom ? Math.Max(22, Math.Ceiling(10 / zoom)) : 15;
        TextLayouts.Of(frame.Title, size, Palette.Text, box.Width - 32, bold: true)
            .DrawCentredOnY(context, box.X + 16, box.Y + (FrameItem.TitleHeight / 2) - (0.6 * Math.Max(0, size - 22)));
    }

    private static void PaintNote(DrawingContext context, NoteItem note, double zoom)
    {
        var text = TextLayouts.Of(note.Text, 13, Palette.Text, NoteItem.Width - 24, lines: 60);
        note.Height = Math.Max(44, text.Height + 24);
        IPen? edge = note.IsSelected ? new ImmutablePen(Palette.Accent, 1.5 / zoom) : null;
        context.DrawRectangle(Palette.Note, edge, note.Bounds, 4, 4);
        text.Draw(context, note.Location + new Vector(12, 12));
    }

    private void PaintWires(DrawingContext context, NodeEditor editor, Rect image)
    {
        // Far out, a wire of one pixel or less is a hairline, which Skia draws several times faster.
        double zoom = editor.ViewportZoom;
        double width = zoom < NodePainter.TitleZoom ? 0.5 / zoom : Math.Max(2, 1.3 / zoom);
        Dictionary<WireCurve, Geometry> kept = shapes;
        shapes = new Dictionary<WireCurve, Geometry>(kept.Count);
        foreach (Connection wire in editor.Connections)
        {
            bool lit = wire.Source.Node.IsSelected || wire.Target.Node.IsSelected;
            IImmutableSolidColorBrush colour = Palette.OfType(wire.Source.Type);
            var pen = new ImmutablePen(
                lit ? colour : new ImmutableSolidColorBrush(colour.Color, 0.7), lit ? 1.5 * width : width);
            foreach (WireCurve curve in wire.Curves.Where(curve => curve.Bounds.Intersects(image)))
                context.DrawGeometry(null, pen, shapes[curve] = kept.GetValueOrDefault(curve) ?? Geometry([curve]));
        }
    }
}
