using Lnst.Editor.Editing;
using Lnst.Editor.Layout;

namespace Lnst.Editor.Canvas;

/// <summary>Leads a wire through a node: in at one of its ports, and on from its output.</summary>
internal sealed record Splice(Connection Wire, string Id, string Port)
{
    private const double Reach = 10;

    /// <summary>For a node that feeds nothing yet: of the wires under it that fit, the nearest to its middle.</summary>
    public static Splice? Under(NodeItem node, IReadOnlyList<Connection> wires)
    {
        if (node is not { Type: { } type, Output.IsConnected: false })
            return null;
        Rect box = node.Bounds;
        bool IsUnder(WireCurve curve) => curve.Bounds.Intersects(box)
            && (curve.Crosses(box.TopLeft, box.BottomRight) || curve.Crosses(box.BottomLeft, box.TopRight));
        return wires.Where(wire => wire.Curves.Any(IsUnder) && !Feeds(wire.Target.Node, node, wires))
            .OrderBy(wire => wire.Curves.Min(curve => curve.DistanceTo(box.Center)))
            .Select(wire => Of(wire, node.Id, type, wires)).FirstOrDefault(splice => splice is not null);
    }

    /// <summary>For a new node: a wire at the point that fits.</summary>
    public static Splice? Near(Point point, string id, NodeType type, IReadOnlyList<Connection> wires) =>
        wires.Where(wire => wire.Curves.Any(curve => curve.PassesNear(point, Reach)))
            .Select(wire => Of(wire, id, type, wires)).FirstOrDefault(splice => splice is not null);

    public GraphDocument Into(GraphDocument graph) =>
        graph.WithWire(Wire.Source.Wire, Id, Port).WithWire(Id, Wire.Target.Node.Id, Wire.Target.Port!);

    // A port that has the wire's source already, as a duplicate's does, or else a free one.
    private static Splice? Of(Connection wire, string id, NodeType type, IReadOnlyList<Connection> wires)
    {
        if (type.Output?.IsAssignableTo(wire.Target.Type ?? typeof(object)) != true)
            return null;
        return (
            from input in type.Inputs
            let feed = wires.FirstOrDefault(other => other.Target.Node.Id == id && other.Target.Port == input.Name)
            where (feed is null || feed.Source == wire.Source) && wire.Source.Type?.IsAssignableTo(input.Type) != false
            orderby feed is null, !input.IsRequired
            select new Splice(wire, id, input.Name)).FirstOrDefault();
    }

    private static bool Feeds(NodeItem from, NodeItem to, IReadOnlyList<Connection> wires)
    {
        ILookup<NodeItem, NodeItem> feeds = wires.ToLookup(wire => wire.Target.Node, wire => wire.Source.Node);
        HashSet<NodeItem> above = [to];
        for (var ahead = new Stack<NodeItem>(above); ahead.TryPop(out NodeItem? next);)
        {
            foreach (NodeItem feed in feeds[next].Where(above.Add))
                ahead.Push(feed);
        }

        return above.Contains(from);
    }
}
