using System.Text.Json.Nodes;
using static Lnst.Editor.Editing.GraphTree;

namespace Lnst.Editor.Editing;

/// <summary>Connects and disconnects ports. A wire is named by the port that it ends in.</summary>
internal static class WireEdits
{
    /// <summary>A node and all that feeds it, however far up.</summary>
    public static HashSet<string> Upstream(this GraphDocument graph, string id)
    {
        HashSet<string> found = [id];
        for (var ahead = new Stack<string>(found); ahead.TryPop(out string? next);)
        {
            foreach (string feed in graph.Find(next)?.Inputs.Values.Select(GroupFormat.NodeOf).Where(found.Add) ?? [])
                ahead.Push(feed);
        }

        return found;
    }

    public static GraphDocument WithWire(this GraphDocument graph, string from, string to, string port) =>
        graph.Find(to)!.Inputs.GetValueOrDefault(port) == from ? graph : graph.Edit(root =>
        {
            JsonObject node = root.Section(NodesKey, to);
            if (!node.ContainsKey(InputsKey) && node.ContainsKey(PositionKey))
                node.Insert(node.IndexOf(PositionKey), InputsKey, new JsonObject());
            node.Section(InputsKey)[port] = from;
            node.RemoveFrom(ReroutesKey, port);
        });

    public static GraphDocument WithoutWires(this GraphDocument graph, IEnumerable<(string Id, string Port)> wires) =>
        graph.Edit(root =>
        {
            foreach ((string id, string port) in wires)
                Cut(root.Section(NodesKey, id), port);
        });

    public static GraphDocument WithKnots(
        this GraphDocument graph, string id, string port, IEnumerable<Point> knots) =>
        graph.Edit(root =>
        {
            JsonArray points = [.. knots.Select(knot => knot.ToJson())];
            if (points.Count > 0)
                root.Section(NodesKey, id, ReroutesKey)[port] = points;
            else
                root.Section(NodesKey, id).RemoveFrom(ReroutesKey, port);
        });

    public static GraphDocument WithoutKnots(this GraphDocument graph) =>
        graph.Edit(root => root.Entries(NodesKey).ForEach(node => node.Value.Remove(ReroutesKey)));

    public static void Cut(JsonObject node, string port)
    {
        node.RemoveFrom(InputsKey, port);
        node.RemoveFrom(ReroutesKey, port);
    }
}
