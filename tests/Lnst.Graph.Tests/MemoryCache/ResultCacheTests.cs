namespace Lnst.Graph.Tests;

public class ResultCacheTests
{
    private static readonly GraphDocument Graph = TestGraphs.Sketch(
        "n count", "sum accumulate a<n", "k constant value=2", "m mix a<sum b<k", "b blur a<m", "out collect a<b");

    [Fact]
    public void Only_what_is_below_an_edit_is_computed_again_and_gives_the_same()
    {
        using var cache = new ResultCache(long.MaxValue, _ => 1);
        Called(Graph, cache);
        GraphDocument edited = Graph.WithParameter("k", "value", 7);
        var (cached, plain) = (new Probe(), new Probe());
        edited.RunWith(cached, new RunOptions { Cache = cache });
        edited.RunWith(plain);

        Assert.Equal(["b", "k", "m", "out"], cached.NodesIn("frame").Distinct());
        Assert.Equal(plain.WrittenBy("out"), cached.WrittenBy("out"));
        Assert.Equal(["out"], Called(Graph, cache));
    }

    [Fact]
    public void The_seed_the_frames_and_the_hosts_settings_are_in_the_key()
    {
        using var cache = new ResultCache(long.MaxValue, _ => 1);
        Called(Graph, cache);
        var draft = new Dictionary<string, string> { ["quality"] = "draft" };
        Assert.Contains("k", Called(Graph, cache, new RunOptions { Seed = 1 }));
        Assert.Contains("k", Called(Graph, cache, new RunOptions { HostSettings = draft }));
        Assert.Equal(
            ["b", "m", "n", "out", "sum"], Called(Graph, cache, new RunOptions { Frames = FrameSelection.Of([2]) }));
    }

    [Fact]
    public void A_changed_file_is_read_again()
    {
        using var folder = new ScratchFolder();
        using var cache = new ResultCache(long.MaxValue, _ => 1);
        GraphDocument graph = TestGraphs.SketchIn(folder.Path, "r read-text path=a.txt", "w write-text text<r");
        foreach (string text in new[] { "one", "three" })
        {
            File.WriteAllText(folder["a.txt"], text);
            graph.RunWith(new Probe(), new RunOptions { Cache = cache, OutputFolder = folder["out"] });
            Assert.Equal(text, File.ReadAllText(folder["out/text/0.txt"]));
        }
    }

    [Fact]
    public void A_node_whose_input_was_dropped_is_computed_again_with_it()
    {
        GraphDocument graph = TestGraphs.Sketch("k constant", "sum accumulate a<k", "out collect a<sum");
        using var cache = new ResultCache(1_500_000, _ => 1_000_000);
        Called(graph, cache);
        Assert.InRange(cache.Bytes, 1_000_000, 1_500_000);
        Assert.Equal(["k", "out", "sum"], Called(graph, cache));
    }

    [Fact]
    public void It_keeps_no_more_than_its_capacity_and_frees_all_at_the_end()
    {
        var probe = new Probe();
        var cache = new ResultCache(6_500_000, _ => 1_000_000);
        Graph.WithParameter("n", "range", "1-50").RunWith(probe, new RunOptions { Cache = cache });
        Assert.InRange(probe.Live, 1, 6);
        cache.Dispose();
        Assert.Equal((0, 0), (probe.Live, cache.Bytes));
    }

    [Fact]
    public void A_part_runs_whatever_is_wrong_elsewhere_and_its_results_can_be_found_by_key()
    {
        GraphDocument graph = Graph.WithParameter("b", "reach", 99);
        var plan = GraphPlan.CompileFor(["sum"], graph, TestGraphs.Catalogue);
        using var cache = new ResultCache(long.MaxValue, _ => 1);
        var events = new List<RunEvent>();
        var options = new RunOptions { Cache = cache, Services = [new Probe()], Observer = events.Add };
        plan.Run(options, TestContext.Current.CancellationToken);

        object? found = cache.Find(events.OfType<NodeKeyed>().Last().Key, 2, out IDisposable lease);
        using (lease)
            Assert.Equal(4, ((Number)found!).Value);
        Assert.Equal([1, 2, 3, 4, 5], plan.FindFrames(options, TestContext.Current.CancellationToken));
        Assert.Throws<GraphException>(() => GraphPlan.CompileFor(["b"], graph, TestGraphs.Catalogue));
    }

    private static string[] Called(GraphDocument graph, ResultCache cache, RunOptions? options = null)
    {
        var probe = new Probe();
        graph.RunWith(probe, (options ?? new RunOptions()) with { Cache = cache });
        return [.. probe.NodesIn("frame").Distinct()];
    }
}
