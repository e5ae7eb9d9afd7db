namespace Lnst.Graph.Tests;

/// <summary>
/// A random graph of the number nodes, and a plain sequential evaluator for it that uses no engine code.
/// </summary>
internal sealed class RandomGraph
{
    private readonly List<Spec> nodes = [];
    private readonly Dictionary<(Spec, int), long> memo = [];

    public RandomGraph(int seed)
    {
        var random = new Random(seed);
        Options = new RunOptions
        {
            ComputeWorkers = random.Next(1, 4),
            IoWorkers = random.Next(0, 3),
            FramesInFlight = random.Next(1, 5),
        };

        string[] roots = ["count", "count", "constant"];
        string[] steps = ["mix", "mix", "accumulate", "blur", "blur"];
        for (int n = random.Next(1, 4); n > 0; n--)
        {
            // Gaps make windows uneven. Frame 5 is in every source, so that there is always one in common.
            int[] frames = [.. Enumerable.Range(-2, random.Next(8, 20)).Where(f => f == 5 || random.Next(5) > 0)];
            nodes.Add(new Spec($"n{nodes.Count}", roots[random.Next(3)], random.Next(100), [], frames));
        }

        Spec Pick(int among) => nodes[Math.Max(random.Next(among), random.Next(among))];
        for (int n = random.Next(12); n > 0; n--)
        {
            string type = steps[random.Next(steps.Length)];
            int arity = type == "accumulate" ? 1 : random.Next(1, 3);
            Spec[] inputs = [.. Enumerable.Range(0, arity).Select(_ => Pick(nodes.Count))];
            nodes.Add(new Spec($"n{nodes.Count}", type, random.Next(5), inputs, []) { Bypass = random.Next(8) == 0 });
        }

        for (int n = random.Next(1, 4), among = nodes.Count; n > 0; n--)
            nodes.Add(new Spec($"n{nodes.Count}", "collect", 0, [Pick(among)], []));
        Document = TestGraphs.Sketch(nodes.OrderBy(_ => random.Next()).Select(Line));
    }

    public GraphDocument Document { get; }

    public RunOptions Options { get; }

    public IEnumerable<(string Sink, (int Frame, long Value)[] Values)> Expected =>
        Sinks.Select(sink => (sink.Id, FramesOf(sink).Select(frame => (frame, Evaluate(sink, frame))).ToArray()));

    private IEnumerable<Spec> Sinks => nodes.Where(node => node.Type == "collect");

    private static string Line(Spec node) =>
        $"{node.Id} {node.Type} {string.Join(' ', node.Inputs.Select((from, i) => $"{"ab"[i]}<{from.Id}"))} "
        + node.Type switch
        {
            "count" => $"offset={node.Setting} range={string.Join(',', node.Frames)}",
            "constant" => $"value={node.Setting}",
            "blur" => $"reach={node.Setting}",
            _ => "",
        }
        + (node.Bypass ? " bypass" : "");

    private static IEnumerable<Spec> Ancestors(Spec node) =>
        node.Inputs.Take(node.Bypass ? 1 : 2).SelectMany(Ancestors).Append(node).Distinct();

    private static Spec[] SourcesOf(Spec node) => [.. Ancestors(node).Where(ancestor => ancestor.Type == "count")];

    private int[] FramesOf(Spec node)
    {
        HashSet<Spec> sources = [.. SourcesOf(node)];
        if (sources.Count == 0)
            return [0];
        // Two sources are in one part when a chain of sinks joins them, and no chain is longer than all the sinks.
        foreach (Spec[] joined in Sinks.SelectMany(_ => Sinks).Select(SourcesOf).Where(sources.Overlaps))
            sources.UnionWith(joined);
        return [.. sources.First().Frames.Where(frame => sources.All(source => source.Frames.Contains(frame)))];
    }

    private long Evaluate(Spec node, int frame)
    {
        if (memo.TryGetValue((node, frame), out long known))
            return known;
        int[] frames = FramesOf(node);
        int now = SourcesOf(node).Length == 0 ? 0 : frame;
        long In(int port, int at) => port < node.Inputs.Length ? Evaluate(node.Inputs[port], at) : 0;

        return memo[(node, frame)] = (node.Bypass ? "collect" : node.Type) switch
        {
            "count" => now + node.Setting,
            "constant" => node.Setting,
            "mix" => In(0, now) + (3 * In(1, now)),
            "accumulate" => frames.Where(f => f <= now).Aggregate(0L, (sum, f) => In(0, f) + (2 * sum)),
            "blur" => frames.Where(f => Math.Abs(f - now) <= node.Setting)
                .Aggregate(0L, (sum, f) => sum + ((10 + f - now) * (In(0, f) + In(1, f)))),
            _ => In(0, now),
        };
    }

    private sealed record Spec(string Id, string Type, int Setting, Spec[] Inputs, int[] Frames)
    {
        public bool Bypass { get; init; }
    }
}
