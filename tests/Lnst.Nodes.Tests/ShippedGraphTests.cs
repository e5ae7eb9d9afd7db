using Lnst.Benchmarks;

namespace Lnst.Nodes.Tests;

public class ShippedGraphTests
{
    public static TheoryData<string> Graphs =>
        [.. Directory.GetFiles(Experiment.GraphFolder(), "*.lnst")
            .Select(path => Path.GetFileNameWithoutExtension(path))];

    [Theory]
    [MemberData(nameof(Graphs))]
    public void It_changes_the_picture_alike_on_both_paths_and_leaves_no_tensor_behind(string graph)
    {
        using var folder = new ScratchFolder();
        Experiment small = Small.Run(Experiment.Of(graph));

        Assert.DoesNotContain(small.Run(Small.Cpu, folder["fused"]).Messages, message => message.IsWarning);
        small.Run(Compute.Create("cpu", 2, Kernels.Tensor), folder["tensor"], "1-2");
        long before = Tensor.TotalCount;
        small.Run(Small.Cpu, folder["again"], "1-2");

        // A preview is the input on the left and the result on the right.
        Picture fused = Picture.Read(folder["again/preview/frame_0002.png"]);
        Picture reference = Picture.Read(folder["tensor/preview/frame_0002.png"]);
        float[][] halves = [.. fused.Rgba.Chunk(2 * fused.Width)];
        double change = Distance(halves.Where((_, i) => i % 2 == 0).SelectMany(h => h),
            halves.Where((_, i) => i % 2 == 1).SelectMany(h => h));
        Assert.InRange(change, 0.1, double.MaxValue);
        Assert.InRange(Distance(fused.Rgba, reference.Rgba), 0, change / 4);
        Assert.InRange(Tensor.TotalCount, 0, before);
        Assert.True(File.Exists(folder["fused/animation.png"]));
    }

    [Theory]
    [InlineData("resimulate", 1)]
    [InlineData("smoke", 2)]
    [InlineData("lit", 2)]
    public void One_seed_gives_the_same_bytes(string graph, int threads)
    {
        using var folder = new ScratchFolder();
        Experiment small = Small.Run(Experiment.Of(graph)).Set($"input={Repository.Corpus("blender-smoke")}");
        if (graph == "resimulate")
        {
            small = small.With("finer", "upscale", ("volume", "load"));
            small = new Experiment(small.Graph.WithInput("sample", "volume", "finer"));
        }

        small.Run(Small.Cpu, folder["a"], "61-64");
        small.Run(Compute.Create("cpu", threads), folder["b"], "61-64");

        Assert.Equal(File.ReadAllBytes(folder["a/volumes/smoke_0064.vdb"]),
            File.ReadAllBytes(folder["b/volumes/smoke_0064.vdb"]));
    }

    [Theory]
    [InlineData("smoke")]
    [InlineData("lit")]
    public void Smoke_at_zero_strength_exports_its_input(string graph)
    {
        using var folder = new ScratchFolder();
        string input = Repository.Corpus("blender-smoke");

        Small.Run(Experiment.Of(graph)).Set($"input={input}", "strength=0").Run(Small.Cpu, folder.Path, "50-51");

        SmokeFrame original = SmokeCache.Open(input, new()).Read(51);
        SmokeFrame exported = SmokeCache.Open(folder["volumes"], new()).Read(51);
        Assert.Equal(original.Density.ToArray().Where(value => value != 0),
            exported.Density.ToArray().Where(value => value != 0));
        Assert.NotNull(exported.Velocity);
    }

    [Theory]
    [InlineData("colour-smoke", "paint.attribute=Cd", "Cd")]
    [InlineData("colour-smoke", "paint.attribute=emission", "emission")]
    public void What_is_painted_is_exported_under_its_name(string graph, string setting, string grid)
    {
        using var folder = new ScratchFolder();

        Small.Run(Experiment.Of(graph)).Set(setting, "simulation.flat=false", "optimize.densityRate=0.1")
            .Run(Small.Cpu, folder.Path);

        Assert.Contains($"\"{grid}\"", FileSummary.Read(folder["volumes/smoke_0003.vdb"]).ToJson());
    }

    [Fact]
    public void Keys_move_a_camera_and_fade_the_style_in()
    {
        Experiment graph = Small.Run(Experiment.Of("smoke")).With("shot", "camera")
            .Set("shot.x=1:0,3:2", "shot.y=1", "shot.targetX=0.65", "shot.targetY=0.5", "shot.targetZ=0.5",
                "strength=1:0,3:1");

        double[] psnr =
            new Experiment(graph.Graph.WithInput("render", "camera", "shot")).Scored().Run(Small.Cpu).Series("psnr");

        Assert.InRange(psnr[0], 100, 200);
        Assert.InRange(psnr[2], 0, psnr[1]);
    }

    private static double Distance(IEnumerable<float> a, IEnumerable<float> b) =>
        Math.Sqrt(a.Zip(b, (x, y) => (x - y) * (x - y)).Sum());
}
