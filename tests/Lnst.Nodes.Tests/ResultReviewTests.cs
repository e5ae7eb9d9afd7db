using Lnst.Benchmarks;
using Lnst.Nodes.Export;

namespace Lnst.Nodes.Tests;

public sealed class ResultReviewTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("smoke", "optimize.densityRate=0")]
    [InlineData("liquid", "optimize.positionRate=0")]
    [InlineData("colour", "optimize.colourRate=0")]
    [InlineData("colour-smoke", "optimize.colourRate=0", "optimize.densityRate=0")]
    [InlineData("tnst", "optimize.rate=0")]
    public void A_result_without_any_style_is_warned_of(string graph, params string[] settings) =>
        Assert.Contains("unchanged", Assert.Single(Warnings(Shipped(graph).Set(settings))).Text);

    [Theory]
    [InlineData("smoke", "strength=0")]
    [InlineData("smoke", "strength=2:0,9:1")]
    [InlineData("smoke", "optimize.firstSteps=0", "optimize.steps=0")]
    [InlineData("liquid", "strength=0", "optimize.positionRate=0")]
    [InlineData("tnst", "strength=0")]
    [InlineData("resimulate", "result.residual=true")]
    public void Asking_for_no_style_is_no_fault(string graph, params string[] settings) =>
        Assert.Empty(Warnings(Shipped(graph).Set(settings)));

    [Fact]
    public void A_mask_that_misses_the_fluid_is_named_also_by_a_resumed_run()
    {
        Experiment masked = Shipped("smoke").With("ball", "mask", ("particles", "sample")).Set("ball.x=-1");
        masked = new Experiment(masked.Graph.WithInput("scales", "particles", "ball"));
        var store = new DiskCache(folder["cache"], DiskCache.Unlimited) { States = BuiltInStates.Formats };

        NodeMessage warning = Assert.Single(Warnings(masked, store));
        DateTime written = File.GetLastWriteTimeUtc(folder["volumes/smoke_0001.vdb"]);
        File.Delete(folder["volumes/smoke_0002.vdb"]);

        Assert.Contains("node 'ball' leaves none", warning.Text);
        Assert.Equal([warning], Warnings(masked, store));
        Assert.Equal([warning], Warnings(masked, store));
        Assert.Equal(written, File.GetLastWriteTimeUtc(folder["volumes/smoke_0001.vdb"]));
    }

    [Fact]
    public void Empty_frames_are_a_fault_only_if_all_are_empty_or_the_input_was_not()
    {
        using var lab = new Lab();
        var (ball, nothing) = (Lab.Volume(Lab.Ball(8, 3, 4, 4, 4)), Lab.Volume(zeros(8, 8, 8)));

        Assert.Empty(Export(lab, nothing, ball, nothing));
        Assert.Contains("empty in every frame", Assert.Single(Export(lab, nothing, nothing)).Text);
        Assert.Contains("not, in frames 2.", Assert.Single(Export(lab, ball, ball.WithDensity(nothing.Density))).Text);
    }

    [Theory]
    [InlineData(30, 0)]
    [InlineData(1e20f, 1)]
    public void Values_that_no_style_explains_are_warned_of(float factor, int warnings)
    {
        using var lab = new Lab();
        Volume ball = Lab.Volume(Lab.Ball(8, 3, 4, 4, 4));

        IReadOnlyList<NodeMessage> messages = Export(lab, ball.WithDensity(Quantity.Of(ball.Plain * factor)));

        Assert.Equal(warnings, messages.Count(message => message.Text.Contains("times the input's, in frames 1.")));
    }

    [Theory]
    [InlineData(float.NaN)]
    [InlineData(float.PositiveInfinity)]
    [InlineData(float.NegativeInfinity)]
    public void A_value_that_is_not_finite_stops_the_run_before_its_file_is_written(float value)
    {
        using var lab = new Lab();
        Tensor Spoilt(Tensor values) => values.masked_fill(arange(values.numel()).view(values.shape).eq(37), value);
        Volume ball = Lab.Volume(Lab.Ball(8, 3, 4, 4, 4));
        Particles liquid = lab.Liquid(4);
        var particles = new ExportParticles
        {
            Particles = NodeTrial.Frames(liquid.WithChanges([("P", Spoilt(zeros_like(liquid.Positions)))])),
        };

        Volume hot = ball.WithField(VolumeField.Amount("flame", Spoilt(ball.Plain)));
        Assert.Contains("'flame' has values", Assert.Throws<NodeException>(() => Export(lab, hot)).Message);
        Assert.Contains("'P' has", Assert.Throws<NodeException>(() => NodeTrial.Run(particles, Options(lab))).Message);
        Assert.Empty(Directory.GetFiles(folder.Path, "*", SearchOption.AllDirectories));
    }

    private static Experiment Shipped(string graph) =>
        Small.Run(Experiment.Of(graph)).SetAll("export-preview", "bypass=true");

    private RunOptions Options(Lab lab) => lab.Compute.Configure(new RunOptions { OutputFolder = folder.Path });

    private IReadOnlyList<NodeMessage> Export(Lab lab, params Volume[] frames) =>
        NodeTrial.Run(new ExportVolume { Volume = NodeTrial.Frames(frames) }, Options(lab)).Messages;

    private NodeMessage[] Warnings(Experiment experiment, DiskCache? store = null)
    {
        var frames = FrameSelection.Parse("1-2");
        var options = new RunOptions { OutputFolder = folder.Path, Frames = frames, Store = store };
        RunReport report = GraphPlan.Compile(experiment.Graph, BuiltIn.Catalogue)
            .Run(Small.Cpu.Configure(options), TestContext.Current.CancellationToken);
        return [.. report.Messages.Where(message => message.IsWarning)];
    }
}
