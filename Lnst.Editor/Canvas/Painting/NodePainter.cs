using Avalonia.Media;
using Avalonia.Media.Immutable;
using Lnst.Editor.Layout;
using Lnst.Editor.Theme;

namespace Lnst.Editor.Canvas;

/// <summary>
/// Draws nodes with as much as can be read at the zoom: everything, only a large title, or a plain box.
/// </summary>
internal readonly struct NodePainter(DrawingContext context, double zoom, PendingConnection? pending)
{
    public const double DetailZoom = 0.62;
    public const double TitleZoom = 0.27;

    private const double Corner = 6;
    private const double Inset = 11;

    public void Paint(NodeItem node)
    {
        Rect box = node.Bounds;
        IBrush colour = node.IsBypassed ? Palette.Raised : Palette.OfCategory(node.Face.Category);
        IImmutableBrush? edge = node.IsSelected ? Palette.Text
            : node.IsRunning ? Palette.Accent
            : node.Errors.Length > 0 ? Palette.Error
            : null;
        if (zoom < TitleZoom)
        {
            // Not white for a selected node, which would hide its title.
            context.FillRectangle(node.IsSelected ? Palette.Accent : edge ?? colour, box);
            return;
        }

        // A second card behind a group tells that there is more inside.
        if (node.IsGroup)
            context.DrawRectangle(Palette.Line, null, box.Translate(new Vector(4, 4)), Corner, Corner);
        if (zoom < DetailZoom)
            PaintTitle(node, box, colour);
        else
            PaintDetail(node, box, colour);
        if (node.Progress is { } share)
        {
            var track = new Rect(box.X + Corner, box.Bottom - (3 / zoom), box.Width - (2 * Corner), 3 / zoom);
            context.FillRectangle(Palette.FrameWash, track);
            context.FillRectangle(share < 1 ? Palette.Accent : Palette.Done, track.WithWidth(track.Width * share));
        }

        if (edge is not null)
            context.DrawRectangle(null, new ImmutablePen(edge, 1.5 / zoom), box, Corner, Corner);
        else if (node.IsBypassed)
            context.DrawRectangle(null, new Pen(Palette.Muted, 1 / zoom, DashStyle.Dash), box, Corner, Corner);
        foreach (Connector socket in node.Connectors)
            PaintSocket(socket);
        if (node.Errors.Length > 0)
            PaintBadge(box.TopLeft);
    }

    private void PaintTitle(NodeItem node, Rect box, IBrush colour)
    {
        context.DrawRectangle(colour, null, box, Corner, Corner);
        IBrush ink = node.IsBypassed ? Palette.Muted : Palette.Text;
        if (zoom >= ZoomedOutTitles.Zoom)
        {
            TextLayouts.Of(node.Title, 24, ink, box.Width - 4, lines: 2, centred: true)
                .DrawCentredOnY(context, box.X + 2, box.Center.Y);
        }

        TextLayouts.Of(node.Timing, 20, Palette.Muted, box.Width, centred: true)
            .DrawCentredOnY(context, box.X, box.Bottom + 11);
    }

    private void PaintDetail(NodeItem node, Rect box, IBrush colour)
    {
        IBrush ink = node.IsBypassed ? Palette.Muted : Palette.Text;
        context.DrawRectangle(node.IsBypassed ? Palette.Panel : Palette.Raised, null, box, Corner, Corner);
        context.DrawRectangle(colour, null, new RoundedRect(box.WithHeight(NodeShape.Header), Corner, Corner, 0, 0));
        double room = box.Width - Inset - 6;
        double shrink = Math.Clamp((room - 1) / TextLayouts.Of(node.Title, 12.5, ink, bold: true).Width, 0.8, 1);
        TextLayouts.Of(node.Title, 12.5 * shrink, ink, room, bold: true)
            .DrawCentredOnY(context, box.X + Inset, box.Y + (NodeShape.Header / 2));
        foreach (Connector input in node.Inputs)
        {
            bool isIdle = !input.IsConnected && input.Declaration is not { IsRequired: true };
            TextLayouts.Of(input.Label, 12, isIdle ? Palette.Muted : ink, box.Width - (2 * Inset))
                .DrawCentredOnY(context, box.X + Inset, input.Anchor.Y);
        }

        foreach (Connector output in node.Outputs.Where(output => node is { IsGroup: true } or { Inputs: [] }))
        {
            string text = node.Type is null ? output.Label : Wording.Label(output.Type!.Name);
            var label = TextLayouts.Of(text, 12, ink, (box.Width - (2 * Inset)) / (node.Inputs.Count > 0 ? 2 : 1));
            label.DrawCentredOnY(context, box.Right - Inset - label.Width, output.Anchor.Y);
        }

        double footer = box.Bottom - (NodeShape.Footer / 2) - 4;
        var timing = TextLayouts.Of(node.IsBypassed ? "bypassed" : node.Timing, 11, Palette.Muted);
        timing.DrawCentredOnY(context, box.Right - 8 - timing.Width, footer);
        TextLayouts.Of(node.Caption, 11, Palette.Muted, box.Width - Inset - 12 - Math.Ceiling(timing.Width))
            .DrawCentredOnY(context, box.X + Inset, footer);
    }

    private void PaintSocket(Connector socket)
    {
        IImmutableSolidColorBrush colour = Palette.OfType(socket.Type);
        double radius = zoom < DetailZoom ? 6 : 4.5;
        if (pending?.Source is { } source && source != socket)
        {
            if (pending.RefusalOf(socket) is null)
                context.DrawEllipse(new ImmutableSolidColorBrush(colour.Color, 0.35), null, socket.Anchor, 11, 11);
            else
                colour = Palette.Line;
        }

        context.DrawEllipse(colour, null, socket.Anchor, radius, radius);
        if (!socket.IsConnected)
            context.DrawEllipse(Palette.Backdrop, null, socket.Anchor, radius - 1.8, radius - 1.8);
    }

    private void PaintBadge(Point centre)
    {
        double radius = zoom < DetailZoom ? 16 : 9;
        context.DrawEllipse(Palette.Error, null, centre, radius, radius);
        TextLayouts.Of("!", 1.5 * radius, Palette.Void, 2 * radius, bold: true, centred: true)
            .DrawCentredOnY(context, centre.X - radius, centre.Y);
    }
}
