namespace Lnst.Editor.Layout;

/// <summary>A node while it is being laid out.</summary>
internal sealed class LayoutBox(string id, double height)
{
    public string Id { get; } = id;

    public double Height { get; } = height;

    public int Column { get; set; }

    public double Top { get; set; }

    /// <summary>The wires that start or end here.</summary>
    public List<LayoutWire> Wires { get; } = [];
}

/// <summary>A wire while it is being laid out. <c>Socket</c> is how far below its node's top it ends.</summary>
internal sealed record LayoutWire(LayoutBox From, LayoutBox To, double Socket)
{
    public double Start => From.Top + NodeShape.Output.Y;

    public double End => To.Top + Socket;
}

/// <summary>
/// Lays a graph out in columns, left to right. Each node stands just before its first consumer and level with its
/// neighbours; <see cref="CrossingReducer"/> then moves nodes out of the wires' way.
/// </summary>
internal static class AutoLayout
{
    public const double Pitch = NodeShape.Width + 40;
    public const double Gap = 30;

    private const int Sweeps = 12;

    /// <param name="graph">The nodes to place.</param>
    /// <param name="catalogue">Gives their sizes.</param>
    /// <param name="effort">The most moves to try while untangling, each of some microseconds.</param>
    public static Dictionary<string, Point> Of(GraphDocument graph, NodeCatalogue catalogue, int effort = 150_000)
    {
        LayoutBox[] boxes = Boxes(graph, catalogue);
        var depths = new Dictionary<LayoutBox, int>();
        int deepest = boxes.Select(box => Depth(box, depths)).DefaultIfEmpty().Max();
        foreach (LayoutBox box in boxes)
            box.Column = deepest - depths[box];

        LayoutBox[][] columns = [.. boxes.GroupBy(box => box.Column).OrderBy(c => -c.Key).Select(c => c.ToArray())];
        for (int sweep = 0; sweep < Sweeps; sweep++)
        {
            foreach (LayoutBox[] column in columns)
                Stack(column, box => Level(box, consumersOnly: sweep == 0));
            Array.Reverse(columns);
        }

        new CrossingReducer(boxes, deepest + 1).Improve(effort);
        double top = boxes.Select(box => box.Top).DefaultIfEmpty().Min();
        return boxes.ToDictionary(box => box.Id, box => new Point(box.Column * Pitch, box.Top - top));
    }

    private static LayoutBox[] Boxes(GraphDocument graph, NodeCatalogue catalogue)
    {
        IReadOnlyDictionary<string, NodeGroup> groups = GraphExpansion.Of(graph, catalogue).Groups;
        var ports = graph.Nodes.ToDictionary(node => node.Id, node =>
            (groups.GetValueOrDefault(node.Id)?.Inputs.Select(port => port.Name) ?? [])
                .Union(NodeShape.Ports(node, catalogue.Find(node.Type))).ToArray());
        int Rows(string id) => Math.Max(ports[id].Length, groups.GetValueOrDefault(id)?.Outputs.Count ?? 0);
        var boxes = ports.Keys.ToDictionary(id => id, id => new LayoutBox(id, NodeShape.SizeWith(Rows(id)).Height));
        foreach (NodeEntry node in graph.Nodes)
        {
            foreach ((string port, string from) in node.Inputs)
            {
                if (!boxes.TryGetValue(GroupFormat.NodeOf(from), out LayoutBox? source))
                    continue;
                double socket = NodeShape.Input(Array.IndexOf(ports[node.Id], port)).Y;
                var wire = new LayoutWire(source, boxes[node.Id], socket);
                wire.From.Wires.Add(wire);
                wire.To.Wires.Add(wire);
            }
        }

        return [.. boxes.Values];
    }

    // The longest way to an end. The entry made before descending is what ends a cycle.
    private static int Depth(LayoutBox box, Dictionary<LayoutBox, int> known)
    {
        if (!known.TryAdd(box, 0))
            return known[box];
        return known[box] = box.Wires.Where(wire => wire.From == box)
            .Select(wire => Depth(wire.To, known) + 1).DefaultIfEmpty().Max();
    }

    private static double Level(LayoutBox box, bool consumersOnly) => box.Wires
        .Where(wire => wire.From == box || !consumersOnly)
        .Select(wire => box.Top + (wire.From == box ? wire.End - wire.Start : wire.Start - wire.End))
        .DefaultIfEmpty(box.Top).Average();

    // Least squares without overlap, by pooling adjacent violators: nodes that collide move as one block.
    private static void Stack(LayoutBox[] column, Func<LayoutBox, double> wanted)
    {
        var sorted = column.Select(box => (Box: box, Wanted: wanted(box))).OrderBy(entry => entry.Wanted).ToArray();
        var blocks = new Stack<(double Mean, int Count)>();
        double above = 0;
        foreach ((LayoutBox box, double level) in sorted)
        {
            (double mean, int count) = (level - above, 1);
            box.Top = above;
            above += box.Height + Gap;
            while (blocks.TryPeek(out var last) && last.Mean > mean)
            {
                mean = ((mean * count) + (last.Mean * last.Count)) / (count + last.Count);
                count += blocks.Pop().Count;
            }

            blocks.Push((mean, count));
        }

        double[] shifts = [.. blocks.Reverse().SelectMany(block => Enumerable.Repeat(block.Mean, block.Count))];
        for (int i = 0; i < sorted.Length; i++)
            sorted[i].Box.Top += Math.Round(shifts[i] / NodeShape.Grid) * NodeShape.Grid;
    }
}
