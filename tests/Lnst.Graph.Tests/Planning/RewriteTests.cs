namespace Lnst.Graph.Tests;

public class RewriteTests
{
    private static readonly GraphDocument Graph = TestGraphs.Sketch(
        "first count range=1-6", "gain constant value=2", "both mix a<first b<gain", "sum accumulate a<first",
        "out collect a<both", "other collect a<sum");

    [Fact]
    public void A_changed_parameter_gives_what_the_same_setting_in_the_graph_does()
    {
        Probe rewritten = Run(Graph, node => node.Id == "gain" ? node.With("value", 7) : node);

        Assert.Equal(Run(Graph.WithSettings(TestGraphs.Catalogue, ["gain.value=7"])).WrittenBy("out"),
            rewritten.WrittenBy("out"));
        Assert.NotEqual(Run(Graph).WrittenBy("out"), rewritten.WrittenBy("out"));
    }

    [Fact]
    public void An_inserted_node_runs_once_and_feeds_every_reader_of_the_one_before_it()
    {
        NodeType blur = TestGraphs.Catalogue.Find("blur")!;
        PlannedNode Blurred(PlannedNode node) => new(
            "soft", blur, new Dictionary<NodeParameter, object>(),
            new Dictionary<NodeInput, PlannedNode> { [blur.Inputs[0]] = node });
        Probe byHand = Run(TestGraphs.Sketch(
            "first count range=1-6", "soft blur a<first", "gain constant value=2", "both mix a<soft b<gain",
            "sum accumulate a<soft", "out collect a<both", "other collect a<sum"));

        Probe rewritten = Run(Graph, node => node.Id == "first" ? Blurred(node) : node);

        Assert.Equal(byHand.WrittenBy("out"), rewritten.WrittenBy("out"));
        Assert.Equal(byHand.WrittenBy("other"), rewritten.WrittenBy("other"));
        Assert.Equal(6, rewritten.NodesIn("frame").Count(id => id == "soft"));
        Assert.Equal(0, rewritten.Live);
    }

    [Fact]
    public void Upstream_lists_each_feed_once_however_many_paths_lead_to_it()
    {
        GraphPlan plan = TestGraphs.Sketch(
            "first count", "soft blur a<first", "both mix a<soft b<first", "out collect a<both").Compile();

        Assert.Equal(["both", "first", "soft"], plan.Nodes[^1].Upstream().Select(node => node.Id).Order());
    }

    private static Probe Run(GraphDocument graph, Func<PlannedNode, PlannedNode>? rewrite = null)
    {
        var probe = new Probe();
        graph.Compile()
            .Run(new RunOptions { Services = [probe], Rewrite = rewrite }, TestContext.Current.CancellationToken);
        return probe;
    }
}
