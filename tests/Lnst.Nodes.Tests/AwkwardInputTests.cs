using Lnst.Benchmarks;

namespace Lnst.Nodes.Tests;

/// <summary>Sequences as people have them, through the shipped graphs.</summary>
public class AwkwardInputTests
{
    private static readonly Box Cells = new(default, new Int3(24));

    [Theory]
    [InlineData("smoke", "blender-smoke-uni", 20.0)]
    [InlineData("smoke", "blender-smoke-twin", 20.2)]
    [InlineData("smoke", "blender-smoke-retimed", 22.7)]
    [InlineData("smoke", "blender-smoke-adaptive", 13.5)]
    [InlineData("smoke", "numpy/sequence", 20.4)]
    [InlineData("smoke", "numpy/density-2d.npy", 16.2)]
    [InlineData("smoke", "vdb-houdini/fog-sphere.vdb", 22.6)]
    [InlineData("smoke", "vdb-variety/negative-coords.vdb", 23.6)]
    [InlineData("smoke", "vdb-variety/rotated.vdb", 23.2)]
    [InlineData("liquid", "blender-liquid", 23.7)]
    [InlineData("liquid", "blender-liquid-uni", 24.2)]
    [InlineData("liquid", "sph-dambreak-3d-vtk", 18.5)]
    [InlineData("liquid", "sph-dambreak-2d", 13.4)]
    [InlineData("liquid", "houdini-sc/flowmap.bgeo.sc", 15.8)]
    [InlineData("liquid", "splashsurf/cube_8_particles.vtk", 30.6)]
    public void A_cache_of_the_corpus_is_stylized(string graph, string cache, double psnr)
    {
        Findings run = Small.Run(Experiment.Of(graph)).Set($"input={Repository.Corpus(cache)}")
            .With("score", "score", ("volume", "result")).Run(Small.Cpu);

        // Half a decibel is 6% more or less change.
        Assert.InRange(run["psnr"], psnr - 0.5, psnr + 0.5);
        Assert.InRange(run["mass"], 0.998, 1.002);
    }

    [Fact]
    public void Empty_first_frames_no_velocity_and_huge_densities_give_what_tame_ones_do()
    {
        Findings tame = Stylize(1);
        Findings wild = Stylize(4096);

        Assert.Contains(wild.Messages, message =>
            message.IsWarning && message.Text.Contains("no velocity", StringComparison.Ordinal));
        Assert.Equal(4, wild.Series("psnr").Length);
        Assert.Equal(tame["psnr"], wild["psnr"], 0.1);
        Assert.InRange(wild["flicker"], 0.35, 0.55);
    }

    [Fact]
    public void A_damaged_frame_stops_the_run_before_any_work_unless_it_is_left_out()
    {
        using var folder = new ScratchFolder();
        WriteBalls(folder, 1);
        File.WriteAllBytes(folder["rauch ü.1004.vdb"], File.ReadAllBytes(folder["rauch ü.1004.vdb"])[..100]);
        Experiment graph = Small.Run(Experiment.Of("smoke")).Set($"input={folder.Path}");

        var fault = Assert.ThrowsAny<NodeException>(() => graph.Run(Small.Cpu, folder["out"]));

        Assert.Contains("rauch ü.1004.vdb", fault.Message);
        Assert.False(Directory.Exists(folder["out"]));
        Assert.Equal(2, graph.Scored().Run(Small.Cpu, frames: "1003,1005").Series("psnr").Length);
    }

    [Fact]
    public void An_export_never_overwrites_the_input()
    {
        using var folder = new ScratchFolder();
        Experiment graph = Small.Run(Experiment.Of("resimulate"));
        graph.Run(Small.Cpu, folder.Path);
        byte[] before = File.ReadAllBytes(folder["volumes/smoke_0001.vdb"]);

        Assert.ThrowsAny<NodeException>(() => graph.Set($"input={folder["volumes"]}").Run(Small.Cpu, folder.Path));

        Assert.Equal(before, File.ReadAllBytes(folder["volumes/smoke_0001.vdb"]));
    }

    [Fact]
    public void Shuffled_particles_with_useless_ids_are_stylized_like_tidy_ones()
    {
        double Psnr(bool tidy)
        {
            using var folder = new ScratchFolder();
            using (var lab = new Lab())
            {
                PointCloud block = lab.Liquid(8).All.Liquid!.Points;
                for (int frame = 0; frame < 5; frame++)
                {
                    int[] order = [.. Enumerable.Range(0, frame == 0 ? 0 : block.Count)
                        .OrderBy(i => tidy ? i : lab.Random.Next())];
                    float[] moved =
                        [.. block.Select(order).Positions.Select((x, i) => x + (i % 3 == 0 ? 1.5f * frame : 0))];
                    float[] velocity = [.. moved.Select((_, i) => i % 3 == 0 ? 36f : 0)];
                    PointAttribute[] attributes =
                        [new("id", 1, tidy ? order : new int[order.Length]), new("v", 3, velocity)];
                    ParticleWriter.Write(
                        folder[$"drops.{frame}.bgeo"], new PointCloud(moved, attributes), ParticleFormat.Bgeo);
                }
            }

            return Small.Run(Experiment.Of("liquid")).Set($"input={folder.Path}", "load.spacing=1")
                .With("score", "score", ("volume", "result")).Run(Small.Cpu).Series("psnr")[^1];
        }

        Assert.Equal(Psnr(tidy: true), Psnr(tidy: false), 0.2);
    }

    private static Findings Stylize(float peak)
    {
        using var folder = new ScratchFolder();
        WriteBalls(folder, peak);
        return Small.Run(Experiment.Of("smoke")).Set($"input={folder.Path}").Scored().Run(Small.Cpu);
    }

    private static void WriteBalls(ScratchFolder folder, float peak)
    {
        using var lab = new Lab();
        for (int frame = 0; frame < 6; frame++)
        {
            Tensor ball = Lab.Ball(24, 7, 4 + 2 * frame, 12, 12) * (frame < 2 ? 0 : peak);
            SmokeWriter.WriteVdb(folder[$"rauch ü.{1001 + frame}.vdb"], Placement.Regular(Cells, 0.1f), Cells,
                ball.Download<float>(), new());
        }
    }
}
