namespace Lnst.Graph.Tests;

public class PlanUnionTests
{
    private static readonly GraphDocument Graph = TestGraphs.Sketch(
        "first count range=1-6", "second count", "gain constant", "soft blur a<first", "both mix a<soft b<second",
        "scaled mix a<both b<gain", "sum accumulate a<scaled", "out collect a<sum");

    [Fact]
    public void What_the_variants_share_runs_once()
    {
        Probe probe = Run(Union([.. Enumerable.Range(1, 3).Select(gain => Variant($"gain.value={gain}"))]));

        Assert.Equal(5, probe.NodesIn("frame").Count(id => id == "both"));
        Assert.Equal(5 * 4 + 3 * (1 + 5 * 3), probe.NodesIn("frame").Length);
        Assert.Equal(0, probe.Live);
    }

    [Fact]
    public void Each_variant_gets_the_frames_and_values_that_it_would_alone() =>
        Assert.All(Enumerable.Range(0, 40), seed =>
        {
            var random = new Random(seed);
            GraphPlan[] variants = [.. Enumerable.Range(0, 4).Select(index => Variant(
                $"gain.value={index}",
                $"second.range=1-{random.Next(4, 6)}",
                $"soft.reach={random.Next(2)}",
                $"both.bypass={random.Next(2)}"))];

            Probe together = Run(Union(variants));

            foreach ((int index, GraphPlan variant) in variants.Index())
                Assert.Equal(Run(variant).WrittenBy("out"), together.WrittenBy($"out[tile={index + 1}]"));
        });

    [Fact]
    public void Advice_names_the_node_as_the_graph_does()
    {
        var hints = new System.Collections.Concurrent.ConcurrentBag<string>();
        var probe = new Probe { OnCall = (node, _, _) => hints.Add($"{node.NodeId} {node.Hint("value=1")}") };

        Run(Union([Variant("gain.value=1"), Variant("gain.value=2")]), probe);

        Assert.Contains("gain[tile=2] --set gain.value=1", hints);
    }

    private static GraphPlan Variant(params string[] settings) =>
        Graph.WithSettings(TestGraphs.Catalogue, settings).Compile();

    private static GraphPlan Union(GraphPlan[] variants) =>
        PlanUnion.Of([.. variants.Select(plan => (plan, plan.Nodes[^1]))]);

    private static Probe Run(GraphPlan plan, Probe? probe = null)
    {
        plan.Run(new RunOptions { Services = [probe ??= new Probe()] }, TestContext.Current.CancellationToken);
        return probe;
    }
}
