using Avalonia.Media;
using Lnst.Editor.Theme;

namespace Lnst.Editor.Canvas;

/// <summary>The whole graph in a corner of the canvas, while some of it is out of sight.</summary>
internal sealed class Minimap(NodeEditor editor)
{
    private static readonly Size Room = new(170, 84);

    public Rect Box => new(
        new Point(editor.Bounds.Width - Room.Width - 10, editor.Bounds.Height - Room.Height - 10), Room);

    private bool IsShown => editor.ItemsSource.Count > 0 && !editor.Viewport.Contains(editor.Extent);

    private Matrix FromGraph
    {
        get
        {
            Rect all = editor.Extent;
            double scale = Math.Min(0.15, Math.Min((Room.Width - 14) / all.Width, (Room.Height - 14) / all.Height));
            return Matrix.CreateTranslation(-all.Center) * Matrix.CreateScale(scale, scale)
                * Matrix.CreateTranslation(Box.Center);
        }
    }

    public bool Contains(Point onScreen) => Box.Contains(onScreen) && IsShown;

    public Point ToGraph(Point onScreen) => onScreen * FromGraph.Invert();

    public void Paint(DrawingContext context)
    {
        if (!IsShown)
            return;
        Matrix map = FromGraph;
        context.DrawRectangle(Palette.Void, Palette.Outline, Box, 5, 5);
        foreach (NodeItem node in editor.ItemsSource.OfType<NodeItem>())
        {
            IBrush colour = node.IsSelected ? Palette.Text
                : node.Errors.Length > 0 ? Palette.Error
                : Palette.OfCategory(node.Type?.Category);
            context.FillRectangle(colour, node.Bounds.TransformToAABB(map));
        }

        Rect image = editor.Viewport.TransformToAABB(map).Intersect(Box.Deflate(2));
        context.DrawRectangle(Palette.AccentWash, Palette.AccentLine, image, 2, 2);
    }
}
