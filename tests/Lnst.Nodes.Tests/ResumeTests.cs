using Lnst.Benchmarks;

namespace Lnst.Nodes.Tests;

/// <summary>
/// Fails when a node stores too little: a field of a state that is not saved, or a tensor changed after its frame.
/// </summary>
public sealed class ResumeTests : IDisposable
{
    private readonly ScratchFolder scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("smoke", Quality.Default)]
    [InlineData("smoke", Quality.Draft)]
    [InlineData("smoke", Quality.Default, "joint.bypass=false", "joint.sigma=0.5", "keyframes=2")]
    [InlineData("shot", Quality.Default, "finer.factor=1")]
    [InlineData("lit", Quality.Default)]
    [InlineData("lit", Quality.Draft, "keyframes=2")]
    [InlineData("fire", Quality.Default)]
    [InlineData("liquid", Quality.Default)]
    [InlineData("surface", Quality.Default)]
    [InlineData("surface", Quality.Draft, "keyframes=2")]
    [InlineData("double-dam", Quality.Default)]
    [InlineData("tnst", Quality.Default)]
    public void A_longer_run_goes_on_from_a_shorter_to_the_bytes_of_an_unbroken_one(
        string name, Quality quality, params string[] settings)
    {
        Experiment graph = Tiny(name).Set(settings);
        Run(graph, "unbroken", cached: false, quality: quality);
        Run(graph, "resumed", frames: "1-5", quality: quality);

        Dictionary<string, int> computed = Run(graph, "resumed", quality: quality);

        AssertSameFiles("unbroken", "resumed");
        Assert.Equal(2, computed["simulation"]);
        Assert.All(computed.Where(node => node.Key.StartsWith("optimize", StringComparison.Ordinal)),
            node => Assert.InRange(node.Value, 2, 3));
    }

    [Fact]
    public void Another_style_does_not_simulate_again()
    {
        Experiment other = Tiny("smoke").Set("pattern.motif=cells");
        Run(Tiny("smoke"), "first");

        Dictionary<string, int> computed = Run(other, "second");

        Assert.Equal((0, 0, 6), (computed["simulation"], computed["sample"], computed["optimize"]));
        Run(other, "alone", cached: false);
        AssertSameFiles("alone", "second");
    }

    [Fact]
    public void Particles_without_ids_keep_those_that_they_were_matched_to()
    {
        var random = new Random(3);
        float[] start = [.. Enumerable.Range(0, 3 * 300).Select(_ => random.NextSingle())];
        for (int frame = 1; frame <= 5; frame++)
        {
            int[] order = [.. Enumerable.Range(0, 250 + 10 * frame)];
            random.Shuffle(order);
            PointCloud points = new PointCloud([.. start.Select(x => x + 0.002f * frame)], []).Select(order);
            ParticleWriter.Write(scratch[$"in/p_{frame}.ply"], points, ParticleFormat.Ply);
        }

        Experiment graph = new Experiment(GraphDocument.Create()).With("load", "load-particles")
            .With("export", "export-particles", ("particles", "load")).Set($"load.path={scratch["in"]}");
        Run(graph, "unbroken", cached: false);
        Run(graph, "resumed", frames: "1-4");

        Assert.Equal(2, Run(graph, "resumed")["load"]);
        AssertSameFiles("unbroken", "resumed");

        File.WriteAllBytes(scratch["in/p_4.ply"], []);
        var refusal = Assert.Throws<NodeException>(() => Run(graph, "refused"));
        Assert.Matches("'load', frame 4: .*p_4.ply.*empty", refusal.Message);
        Assert.False(Directory.Exists(scratch["refused"]));
    }

    private static Experiment Tiny(string name) => Small.Run(Experiment.Of(name))
        .SetAll("smoke-simulation", "length=6", "preroll=24").SetAll("liquid-simulation", "length=6")
        .SetAll("temporal-smooth", "sigma=0.5").SetAll("optimize", "firstSteps=2", "octaves=1");

    /// <summary>Returns how many frames each node computed.</summary>
    private Dictionary<string, int> Run(
        Experiment graph, string folder, bool cached = true, string? frames = null, Quality quality = Quality.Default)
    {
        var computed = new Dictionary<string, int>();
        GraphPlan.Compile(graph.Graph, BuiltIn.Catalogue).Run(Small.Cpu.WithQuality(quality).Configure(new RunOptions
        {
            OutputFolder = scratch[folder],
            Frames = frames is null ? null : FrameSelection.Parse(frames),
            Store = cached ? new DiskCache(scratch["cache"], 1 << 28) { States = BuiltInStates.Formats } : null,
            Observer = happening =>
            {
                Assert.Null(happening is NodeMessage { NodeId: "cache", IsWarning: true } warning ? warning : null);
                if (happening is NodeSpared node)
                    computed[node.NodeId] = node.Computed;
            },
        }));
        return computed;
    }

    private void AssertSameFiles(string expected, string actual)
    {
        string[] Names(string folder) =>
        [
            .. Directory.GetFiles(scratch[folder], "*", SearchOption.AllDirectories)
                .Select(file => Path.GetRelativePath(scratch[folder], file)).Order(),
        ];
        Assert.NotEmpty(Names(expected));
        Assert.Equal(Names(expected), Names(actual));
        Assert.All(Names(expected), name => Assert.Equal(
            File.ReadAllBytes(scratch[$"{expected}/{name}"]), File.ReadAllBytes(scratch[$"{actual}/{name}"])));
    }
}
