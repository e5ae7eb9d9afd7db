namespace Lnst.Graph;

/// <summary>Joins variants of one graph, the tiles of a wedge, into a plan that runs what they share once.</summary>
public static class PlanUnion
{
    /// <summary>
    /// A plan of these sinks and all that feeds them. Each sink gets the frames and the values that it would alone. A
    /// node that differs between them has the number of the first that uses it in its id, as in <c>load[tile=2]</c>.
    /// </summary>
    /// <param name="tiles">
    /// Each variant, and the sink to run of it. The result has the first's document, and the sinks in this order.
    /// </param>
    public static GraphPlan Of(IReadOnlyList<(GraphPlan Plan, PlannedNode Sink)> tiles)
    {
        OrderedDictionary<PlannedNode, string>[] variants = [.. tiles.Select(tile => Keys(tile.Sink))];
        ILookup<string, string> forms = variants.SelectMany(keys => keys)
            .DistinctBy(entry => entry.Value).ToLookup(entry => entry.Key.Id, entry => entry.Value);
        var joined = new OrderedDictionary<string, PlannedNode>();
        foreach ((int index, OrderedDictionary<PlannedNode, string> keys) in variants.Index())
        {
            foreach ((PlannedNode node, string key) in keys.Where(entry => !joined.ContainsKey(entry.Value)))
            {
                string id = forms[node.Id].Count() == 1 ? node.Id : TileIds.Of(node.Id, index + 1);
                var feeds = node.Inputs.ToDictionary(input => input.Key, input => joined[keys[input.Value]]);
                joined.Add(key, new PlannedNode(id, node.Type, node.Parameters, feeds));
            }
        }

        IEnumerable<NodeMessage> notes =
            tiles.Select(tile => tile.Plan.Notes.AsEnumerable()).Aggregate(Enumerable.Intersect);
        return new GraphPlan(tiles[0].Plan.Document, [.. joined.Values], [.. notes])
        {
            Expanded = tiles[0].Plan.Expanded,
        };
    }

    /// <summary>The id that a node of a joined plan has in the document.</summary>
    public static string OriginOf(string id) => TileIds.OriginOf(id);

    /// <summary>A sink and its feeds, each after its inputs, with a hash of all that its results depend on.</summary>
    private static OrderedDictionary<PlannedNode, string> Keys(PlannedNode sink)
    {
        var hashes = new OrderedDictionary<PlannedNode, string>();
        string Hash(PlannedNode node) => hashes.GetValueOrDefault(node) ?? (hashes[node] = KeyHash.Of(
        [
            ("id", node.Id),
            ("type", node.Type.Name),
            .. node.Parameters.Select(entry => ($"parameter {entry.Key.Name}", entry.Value)),
            .. node.Inputs.Select(input => ($"input {input.Key.Name}", (object)Hash(input.Value))),
        ]));
        Hash(sink);

        // Connected nodes run the same frames, so only variants whose frames have one origin may share any.
        string[] sources = [.. hashes.Where(entry => entry.Key.Type.Kind == NodeKind.Source).Select(e => e.Value)];
        string frames = sources.Length > 0
            ? string.Concat(sources.Order(StringComparer.Ordinal))
            : FrameSelection.Of(hashes.Keys.SelectMany(node => node.KeyFrames)).ToString();
        return new(hashes.Select(entry =>
            KeyValuePair.Create(entry.Key, entry.Key.IsConstant ? entry.Value : entry.Value + frames)));
    }
}
