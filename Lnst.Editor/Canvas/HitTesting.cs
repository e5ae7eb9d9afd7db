namespace Lnst.Editor.Canvas;

/// <summary>Finds what lies at a point of the graph. Tolerances are in pixels, whatever the zoom.</summary>
internal static class HitTesting
{
    public static CanvasItem? ItemAt(this NodeEditor editor, Point point) =>
        editor.ItemsSource.LastOrDefault(item => item.Grip.Contains(point));

    public static Connector? SocketAt(this NodeEditor editor, Point point)
    {
        // Capped, or far out a node would be all socket and could not be picked up.
        double reach = Math.Clamp(9 / editor.ViewportZoom, 9, 18);
        IEnumerable<NodeItem> near = editor.ItemAt(point) is NodeItem above
            ? [above]
            : editor.ItemsSource.OfType<NodeItem>().Where(node => node.Bounds.Inflate(reach).Contains(point));
        return near.SelectMany(node => node.Connectors)
            .Where(socket => Point.Distance(socket.Anchor, point) <= reach)
            .MinBy(socket => Point.Distance(socket.Anchor, point));
    }

    /// <summary>The wire, and which of its curves.</summary>
    public static (Connection Wire, int Index)? WireAt(this NodeEditor editor, Point point)
    {
        foreach (Connection wire in editor.Connections)
        {
            foreach ((int index, var curve) in wire.Curves.Index())
            {
                if (curve.PassesNear(point, 6 / editor.ViewportZoom))
                    return (wire, index);
            }
        }

        return null;
    }
}
