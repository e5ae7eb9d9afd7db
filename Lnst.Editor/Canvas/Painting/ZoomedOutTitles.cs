using Avalonia.Media;
using Avalonia.Media.TextFormatting;
using Lnst.Editor.Layout;
using Lnst.Editor.Theme;

namespace Lnst.Editor.Canvas;

/// <summary>
/// The nodes' titles from so far out that they would be too small to read: at a fixed size on the screen, and wider
/// than their nodes. Where two would overlap, that of a node that is selected or has an error stays.
/// </summary>
internal static class ZoomedOutTitles
{
    /// <summary>The zoom at which a title within its node is as small as these.</summary>
    public const double Zoom = 0.375;

    private const double Size = 9;
    private const double LineHeight = 10;
    private const double LeastWidth = 36;

    public static void Paint(DrawingContext context, NodeEditor editor, IEnumerable<NodeItem> nodes)
    {
        // In steps, so that zooming does not shape every title anew.
        double width = Math.Max(LeastWidth, 4 * Math.Floor((NodeShape.Width + 35) * editor.ViewportZoom / 4));
        var taken = new List<Rect>();
        foreach (NodeItem node in nodes.OrderByDescending(node => (node.IsSelected, node.Errors.Length > 0)))
        {
            string[] lines = node.Title.Split(' ', 2);
            Point centre = editor.ToScreen(node.Bounds.Center);
            Rect room = new Rect(centre, centre).Inflate(new Thickness(width / 2, lines.Length * LineHeight / 2));
            if (taken.Exists(room.Intersects))
                continue;
            taken.Add(room);
            foreach ((int index, string line) in lines.Index())
            {
                TextLayout text = TextLayouts.Of(line, Size, node.IsBypassed ? Palette.Muted : Palette.Text, width);
                text.DrawCentredOnY(context, centre.X - (text.Width / 2), room.Y + ((index + 0.5) * LineHeight));
            }
        }
    }
}
