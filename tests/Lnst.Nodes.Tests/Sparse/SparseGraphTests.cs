using Lnst.Benchmarks;

namespace Lnst.Nodes.Tests;

/// <summary>The shipped graphs on two puffs so far apart that no memory could hold the box round them.</summary>
public class SparseGraphTests
{
    private static readonly Int3[] Corners = [new(501, -77, 33), new(3501, 2923, 3033)];

    [Theory]
    [InlineData("smoke", true, "upscale=2")]
    [InlineData("smoke", false, "upscale=1")]
    [InlineData("lit", true, "upscale=1")]
    [InlineData("lit", false, "upscale=1")]
    [InlineData("fire", true, "upscale=1")]
    [InlineData("colour-smoke", true, "strength=1")]
    [InlineData("all-round", true, "render.views=2")]
    public void Both_puffs_are_styled_and_written_in_their_places(string name, bool fused, string setting)
    {
        using var folder = new ScratchFolder();
        float mass = Write(folder["in"]);
        int upscale = setting == "upscale=2" ? 2 : 1;
        Experiment graph = Small.Run(Experiment.Of(name)).Set($"input={folder["in"]}", setting);

        graph.Run(Compute.Create("cpu", 2, fused ? Kernels.Fused : Kernels.Tensor), folder["out"]);

        SmokeFrame result = SmokeCache.Open(folder["out/volumes"], new() { Fields = ["Cd"] }).ReadSparse(1002);
        Assert.Equal(2, result.Region.Blocks.Count);
        Assert.Equal(1, result.Density.ToArray().Sum() / Math.Pow(upscale, 3) / mass, 0.03);
        if (name == "colour-smoke" || upscale > 1)
            return;
        using var lab = new Lab();
        Tensor values = Loaders.SmokeTensors.DensityOn(result, CPU), plain = Lab.Ball(24, 8, 13, 12, 12);
        Assert.All(Corners, corner => Assert.InRange(
            Lab.Scalar((result.Region.Window(values, new Box(corner, new Int3(24))) - plain).abs().sum() / plain.sum()),
            0.33, name == "fire" ? 1.3 : 0.8));
    }

    /// <summary>Two frames with no velocity, so that it is estimated. Returns the mass of each.</summary>
    internal static float Write(string folder)
    {
        using var lab = new Lab();
        Box[] boxes = [.. Corners.Select(corner => new Box(corner, new Int3(24)))];
        Region region = Region.Round(boxes);
        for (int frame = 0; frame < 2; frame++)
        {
            Tensor ball = Lab.Ball(24, 8, 12 + frame, 12, 12);
            float[] density =
                [.. (new Region(boxes[0]).Recrop(ball, region) + new Region(boxes[1]).Recrop(ball, region))
                .Download<float>()];
            SmokeWriter.WriteVdb(
                Path.Combine(folder, $"puffs.{1001 + frame}.vdb"), Placement.Regular(region.Bounds, 0.05f), region,
                    density,
                [new SmokeField(SmokeField.Flame, density, true)], new VdbOptions(), 1);
        }

        return 2 * Lab.Scalar(Lab.Ball(24, 8, 12, 12, 12).sum());
    }
}
