using System.Text.Json.Nodes;

namespace Lnst.Graph.Tests;

/// <summary>Builds and runs graphs of the test nodes.</summary>
internal static class TestGraphs
{
    /// <summary>Only a deadlock lasts this long. It turns a hang into a failure, and measures nothing.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    public static NodeCatalogue Catalogue { get; } = NodeCatalogue.FromTypes(
        typeof(Count), typeof(Constant), typeof(Mix), typeof(Accumulate), typeof(Blur), typeof(Collect),
        typeof(ReadText), typeof(SpellOut), typeof(WriteText), typeof(StoredAccumulate), typeof(StoredCollect),
        typeof(Delay), typeof(Gather));

    /// <summary>A graph from one line per node: <c>id type port&lt;from parameter=value bypass</c>.</summary>
    public static GraphDocument Sketch(params IEnumerable<string> lines) => SketchIn(".", lines);

    public static GraphDocument SketchIn(string folder, params IEnumerable<string> lines)
    {
        GraphDocument graph = GraphDocument.Create(folder);
        foreach (string[] words in lines.Select(line => line.Split(' ', StringSplitOptions.RemoveEmptyEntries)))
        {
            string id = words[0];
            graph = graph.WithNode(id, words[1]);
            foreach (string word in words[2..])
            {
                graph = word.Split('<') is [var port, var from] ? graph.WithInput(id, port, from)
                    : word.Split('=') is [var name, var value] ? graph.WithParameter(id, name, JsonValue.Create(value))
                    : graph.WithBypass(id, true);
            }
        }

        return graph;
    }

    public static GraphPlan Compile(this GraphDocument graph) => GraphPlan.Compile(graph, Catalogue);

    public static IReadOnlyList<GraphFault> Faults(this GraphDocument graph) =>
        Assert.Throws<GraphException>(graph.Compile).Faults;

    public static RunReport RunWith(
        this GraphDocument graph, Probe probe, RunOptions? options = null, CancellationTokenSource? interrupt = null)
    {
        GraphPlan plan = graph.Compile();
        options = (options ?? new RunOptions()) with { Services = [probe] };
        return Task.Factory
            .StartNew(
                () => plan.Run(options, interrupt?.Token ?? default),
                CancellationToken.None,
                TaskCreationOptions.LongRunning,
                TaskScheduler.Default)
            .WaitAsync(Patience).GetAwaiter().GetResult();
    }

    public static object ValueOf(this GraphPlan plan, string id, string parameter) =>
        plan.Nodes.Single(node => node.Id == id).Parameters.Single(entry => entry.Key.Name == parameter).Value;
}
