namespace Lnst.Graph.Tests;

public class AnimationTests
{
    private static readonly NodeCatalogue Catalogue = NodeCatalogue.FromTypes(
        typeof(Count), typeof(Mix), typeof(Collect), typeof(Level), typeof(Span));

    [Fact]
    public void A_constant_with_keys_follows_them_over_its_consumers_frames()
    {
        GraphDocument graph = TestGraphs.Sketch(
            "n count range=1-7", "l level height=2:10,6:50", "m mix a<n b<l", "out collect a<m");
        Assert.Equal([31, 32, 63, 94, 125, 156, 157], Run(graph));
    }

    [Fact]
    public void Without_a_source_the_frames_are_those_between_the_keys() =>
        Assert.Equal([0, 4, 8], Run(TestGraphs.Sketch("l level height=3:0,5:8", "out collect a<l")));

    [Fact]
    public void A_window_has_the_largest_radius_of_its_keys() => Assert.Equal(
        [3, 4, 5, 4, 3], Run(TestGraphs.Sketch("n count", "s span a<n reach=1:0,3:2,5:0", "out collect a<s")));

    [Fact]
    public void A_setting_becomes_keys_in_the_file_and_reads_back()
    {
        GraphDocument graph = TestGraphs.Sketch("l level").WithSettings(Catalogue, ["l.height=24:1,1:0.1"]);
        Assert.Equal("""{"keys":{"1":0.1,"24":1}}""", graph.Find("l")!.Parameters["height"].GetRawText());
        Assert.Equal("1:0.1,24:1", graph.SettingOf(Catalogue, "l.height"));
    }

    [Theory]
    [InlineData("l level height=1:0,2:101", "from 0 to 100, not 101")]
    [InlineData("l level height=1:0,1:2", "two keyframes at frame 1")]
    [InlineData("l level height=1.5:0", "whole frame number")]
    [InlineData("l level height=1:0,2:13", "unlucky")]
    [InlineData("l count offset=1:0,2:1", "cannot have keyframes")]
    public void Bad_keys_are_faults(string node, string message)
    {
        GraphDocument graph = TestGraphs.Sketch(node, "out collect a<l");
        Assert.Contains(message, Assert.Throws<GraphException>(() => GraphPlan.Compile(graph, Catalogue)).Message);
    }

    [Theory]
    [InlineData("l", 1)]
    [InlineData("out", 0)]
    public void Only_a_watched_node_shows_its_work(string watched, int pictures)
    {
        var seen = new List<(int Step, double Loss, long Value)>();
        var options = new RunOptions
        {
            Watches = id => id == watched,
            Observer = happening =>
            {
                if (happening is NodeShown shown)
                    seen.Add((shown.Step, shown.Loss, ((Number)shown.Value()).Value));
            },
        };
        Run(TestGraphs.Sketch("l level", "out collect a<l"), options);
        Assert.Equal(Enumerable.Repeat((2, 0.5, -1L), pictures), seen);
    }

    private static long[] Run(GraphDocument graph, RunOptions? options = null)
    {
        var probe = new Probe();
        options = (options ?? new RunOptions()) with { Services = [probe], ComputeWorkers = 2 };
        GraphPlan.Compile(graph, Catalogue).Run(options);
        Assert.Equal(0, probe.Live);
        return [.. probe.WrittenBy("out").Select(entry => entry.Value)];
    }

    [Node("level", "Numbers")]
    private sealed class Level : FrameNode<Number>
    {
        [Parameter(Min = 0, Max = 100)]
        public float Height { get; init; }

        protected override IEnumerable<string> Validate() => Height == 13 ? ["unlucky."] : [];

        protected override Number Process(Frame frame)
        {
            Context.Show(frame.Number, 2, 0.5, () => new Number(Context.Service<Probe>(), -1));
            return new Number(Context.Service<Probe>(), (long)Height);
        }
    }

    [Node("span", "Numbers")]
    private sealed class Span : WindowedNode<Number>
    {
        public required Input<Number> A { get; init; }

        [Parameter]
        public float Reach { get; init; }

        protected override int Radius => (int)Reach;

        protected override Number Process(Window window) => new(Context.Service<Probe>(), window.Frames.Count);
    }
}
