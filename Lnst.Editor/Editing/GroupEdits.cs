using System.Text.Json.Nodes;
using Lnst.Editor.Layout;
using static Lnst.Editor.Editing.GraphTree;

namespace Lnst.Editor.Editing;

/// <summary>Makes groups and takes them apart. Neither changes what the graph computes.</summary>
internal static class GroupEdits
{
    private const double PortGap = 200;
    private const double PortPitch = 100;

    /// <param name="graph">Where to add it.</param>
    /// <param name="id">The new node's id.</param>
    /// <param name="definition">The group, or the path of its file.</param>
    /// <param name="position">Its place on the canvas.</param>
    public static GraphDocument WithGroupAt(this GraphDocument graph, string id, JsonNode definition, Point position) =>
        graph.Edit(root => root.Section(NodesKey)[id] = new JsonObject
        {
            ["type"] = GroupFormat.Group,
            [PositionKey] = position.ToJson(),
            [GroupFormat.Group] = definition,
        });

    /// <summary>Moves nodes into a new group, with a port for each wire that crosses its edge.</summary>
    public static GraphDocument Collapsed(this GraphDocument graph, string id, IReadOnlyDictionary<string, Point> nodes)
    {
        bool IsInside(string wire) => nodes.ContainsKey(GroupFormat.NodeOf(wire));
        bool IsOwn(string target) => nodes.ContainsKey(graph.Owner(target));

        var corner = new Point(nodes.Values.Min(place => place.X), nodes.Values.Min(place => place.Y));
        double right = nodes.Values.Max(place => place.X);
        GraphDocument body = GraphClipboard.Copy(graph, nodes, []);
        var inputs = new OrderedDictionary<string, string>();
        var outputs = new OrderedDictionary<string, string>();
        foreach (NodeEntry node in graph.Nodes)
        {
            foreach ((string port, string wire) in node.Inputs.Where(wire => IsInside(wire.Value) != IsInside(node.Id)))
            {
                bool enters = IsInside(node.Id);
                OrderedDictionary<string, string> ports = enters ? inputs : outputs;
                if (ports.ContainsKey(wire))
                    continue;
                string name = FreeName(enters ? port : "output", taken => body.Find(taken) is not null);
                double column = enters ? corner.X - PortGap : right + PortGap;
                var place = new Point(column, corner.Y + (ports.Count * PortPitch));
                body = body.WithNodeAt(name, enters ? GroupFormat.Input : GroupFormat.Output, place);
                body = enters ? body : body.WithWire(wire, name, GroupFormat.OutputPort);
                ports[wire] = name;
            }
        }

        body = body.Edit(root => NodeEdits.RedirectWires(root, wire => inputs.GetValueOrDefault(wire, wire)));
        foreach (ExposedParameter exposed in graph.Exposed.Where(exposed => exposed.Targets.Any(IsOwn)))
            body = body.WithTargets(exposed.Name, exposed.Targets.Where(IsOwn), exposed.Help);

        GraphDocument outer = graph.WithGroupAt(id, GroupContents.Embedded(body), corner).Edit(root =>
            NodeEdits.RedirectWires(root, wire => outputs.IndexOf(wire) switch
            {
                < 0 => wire,
                0 => id,
                _ => $"{id}.{outputs[wire]}",
            }));
        outer = inputs.Aggregate(outer, (wired, input) => wired.WithWire(input.Key, id, input.Value));
        foreach (ExposedParameter exposed in body.Exposed)
            outer = outer.WithTargets(exposed.Name, [$"{id}.{exposed.Name}"], exposed.Help);
        return outer.WithoutNodes([.. nodes.Keys]);
    }

    /// <summary>Puts a group's nodes in its place, renaming those whose ids are taken.</summary>
    public static GraphDocument Ungrouped(this GraphDocument graph, string id, NodeGroup group, Point position)
    {
        GraphDocument body = group.Body;
        NodeEntry own = graph.Find(id)!;
        Dictionary<string, string> ids = GraphClipboard.FreeIds(graph, body);
        string Renamed(string text) =>
            body.Owner(text) is var owner && ids.TryGetValue(owner, out string? to) ? to + text[owner.Length..] : text;

        // Pasted with its ports, which each stand for the wire that reaches them.
        var feeds = new Dictionary<string, string?>();
        foreach (NodeEntry port in body.Nodes.Where(node => node.IsPort))
        {
            feeds[ids[port.Id]] = port.Type == GroupFormat.Input ? own.Inputs.GetValueOrDefault(port.Id)
                : port.Inputs.TryGetValue(GroupFormat.OutputPort, out string? wire) ? Renamed(wire)
                : null;
        }

        string? Source(string? wire, int hops) => wire is null || hops > 2 * feeds.Count ? null
            : GroupFormat.NodeOf(wire) == id ? Source(group.OutputOf(wire) is { } o ? ids[o.Name] : null, hops + 1)
            : feeds.TryGetValue(wire, out string? feed) ? Source(feed, hops + 1)
            : wire;

        IEnumerable<string> Inner(string target) => target.StartsWith($"{id}/", StringComparison.Ordinal)
            ? [target[(id.Length + 1)..]]
            : body.Exposed.Where(exposed => target == $"{id}.{exposed.Name}").SelectMany(exposed => exposed.Targets);

        Point corner = GraphClipboard.Corner(body.WithoutNodes([.. body.Nodes.Where(n => n.IsPort).Select(n => n.Id)]));
        GraphDocument outer = GraphClipboard.Paste(graph, body, NodeShape.Snapped(position - corner), keepFeeds: false)
            .Edit(root => NodeEdits.RedirectWires(root, wire => Source(wire, 0)));
        foreach (ExposedParameter exposed in graph.Exposed)
            outer = outer.WithTargets(exposed.Name, exposed.Targets.SelectMany(Inner).Select(Renamed), exposed.Help);
        return outer.WithoutNodes([id, .. feeds.Keys]);
    }

    /// <summary>The id of the node, or of the group round the node, that a wire or a target names.</summary>
    public static string Owner(this GraphDocument graph, string text) =>
        GroupFormat.NodeOf(text) is var path && graph.GroupOf(path) is { } group ? group.Id : path;
}
