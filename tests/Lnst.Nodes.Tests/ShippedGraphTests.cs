using Lnst.Benchmarks;

namespace Lnst.Nodes.Tests;

public class ShippedGraphTests
{
    public static TheoryData<string> Graphs =>
        [.. Directory.GetFiles(Experiment.GraphFolder(), "*.lnst")
            .Select(path => Path.GetFileNameWithoutExtension(path))];

    [Theory]
    [MemberData(nameof(Graphs))]
    [Trait("Makes", "References")]
    public void It_looks_like_its_reference_on_both_paths_and_leaves_no_tensor_behind(string graph)
    {
        using var folder = new ScratchFolder();
        Experiment small = Small.Picture(Experiment.Of(graph));

        Findings first = Small.Run(Experiment.Of(graph)).Run(Small.Cpu, folder["first"]);
        small.Run(Compute.Create("cpu", 2, Kernels.Tensor), folder["tensor"]);
        long before = Tensor.TotalCount;
        small.Run(Small.Cpu, folder["fused"]);

        Preview fused = Preview.Read(folder["fused/preview/frame_0002.png"]);
        ReferencePicture.Check(graph, fused);
        Preview tensor = Preview.Read(folder["tensor/preview/frame_0002.png"]);
        Assert.InRange(tensor.ErrorFrom(fused), 0, ReferencePicture.Tolerance);
        Assert.DoesNotContain(first.Messages, message => message.IsWarning);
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
        TwistedColumn.Write(folder["in"], height: 48, frames: 4);
        Experiment small = Small.Run(Experiment.Of(graph)).Set($"input={folder["in"]}", "up=z");
        if (graph == "resimulate")
        {
            small = small.With("finer", "upscale", ("volume", "load"));
            small = new Experiment(small.Graph.WithInput("sample", "volume", "finer"));
        }

        small.Run(Small.Cpu, folder["a"]);
        small.Run(Compute.Create("cpu", threads), folder["b"]);

        Assert.Equal(File.ReadAllBytes(folder["a/volumes/smoke_1004.vdb"]),
            File.ReadAllBytes(folder["b/volumes/smoke_1004.vdb"]));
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

        // Twice the strength is 6 decibels.
        Assert.InRange(psnr[1] - psnr[2], 4.5, 7);
    }
}
