using System.Text.Json.Nodes;
using Lnst.Benchmarks;
using Lnst.Nodes.Export;
using Lnst.Nodes.Loaders;
using Lnst.Nodes.Solvers;
using static Lnst.Nodes.Tests.Puffs;

namespace Lnst.Nodes.Tests;

/// <summary>The units that a cache is read in, and what its export holds.</summary>
public class CacheRoundTripTests
{
    [Theory]
    [InlineData(24)]
    [InlineData(25)]
    [InlineData(30)]
    [InlineData(60)]
    public void Velocity_per_second_is_taken_at_its_own_frame_rate(int rate)
    {
        using var lab = new Lab();
        using var folder = new ScratchFolder();
        for (int frame = 0; frame < 4; frame++)
            Write(folder[$"s.{frame}.vdb"], Amount("density", Ball(frame)), Rise("vel", 1 / (rate * CellSize)));

        Assert.Equal(Speed, Lab.Scalar(lab.Run(new LoadSimulation { Path = folder.Path })[0].Velocity!.max()), 1e-4);
    }

    [Theory]
    [InlineData(0, 1, 2, 3, -1, -1, -1, -1)]
    [InlineData(-1, -1, -1, -1, -1, -1, 0, 1)]
    [InlineData(0, 1, 2, 3, 6, 7, 8, 9)]
    public void Empty_frames_and_one_jump_do_not_spoil_the_velocity_scale(params int[] times)
    {
        using var lab = new Lab();
        using var folder = new ScratchFolder();
        foreach (var (frame, time) in times.Index())
            Write(folder[$"s.{frame}.vdb"], Amount("density", Ball(time, time < 0 ? 0 : 1)), Rise("vel", 3));

        Assert.Equal(Speed, Lab.Scalar(lab.Run(new LoadSimulation { Path = folder.Path })[0].Velocity!.max()), 0.03);
    }

    [Fact]
    public void A_turbulent_plume_without_its_config_is_taken_at_its_own_frame_rate()
    {
        using var lab = new Lab();
        using var folder = new ScratchFolder();

        // These frames were baked in one step each. The fit to those with substeps is too low to tell 24 fps from 30.
        foreach (string file in Directory.GetFiles(Repository.Corpus("blender-smoke/data"), "*_006?.vdb"))
            File.Copy(file, folder[Path.GetFileName(file)]);

        Tensor stored = SmokeCache.Open(folder.Path, new()).Read(64).VelocityOn(CPU)!;

        Lab.Near(stored * (2.5f / 24), lab.Run(new LoadSimulation { Path = folder.Path })[^1].Velocity!);
    }

    [Theory]
    [InlineData("smoke", "upscale=1")]
    [InlineData("smoke", "upscale=2")]
    [InlineData("tnst", "simulation.flat=false")]
    public void The_built_in_plume_exports_its_velocity_in_world_units(string graph, string setting)
    {
        using var folder = new ScratchFolder();
        Small.Run(Experiment.Of(graph)).Set(setting, "simulation.length=1").Run(Small.Cpu, folder.Path);

        using var lab = new Lab();
        Volume plume = lab.Run(new SmokeSimulation { Resolution = 20, Preroll = 40, Length = 1 })[0];
        float fastest = Lab.Scalar(plume.Velocity![1].max());
        JsonNode written = JsonNode.Parse(FileSummary.Read(folder["volumes/smoke_0001.vdb"]).ToJson())!["grids"]![1]!;
        Assert.InRange(fastest, 0.3, 0.5);
        Assert.Equal("velocity", (string?)written["name"]);

        // The domain is 2 units and 20 voxels high.
        Assert.Equal(fastest / 10, (float)written["max"]![1]!, 1e-4);
    }

    [Fact]
    public void An_exported_velocity_loads_as_it_was_from_a_single_frame()
    {
        using var lab = new Lab();
        using var folder = new ScratchFolder();
        Box cells = new(default, new Int3(6));
        var smoke = new Volume(
            new Space(cells, UpAxis.Y, 1), cells, Placement.Regular(cells, 0.3f), ones(6, 6, 6),
            lab.Uniform(-2, 2, 3, 6, 6, 6));

        Export(smoke, folder, lab);

        Lab.Near(smoke.Velocity!, lab.Run(new LoadSimulation { Path = folder.Path })[0].Velocity!);
    }

    [Fact]
    public void A_stylized_flame_leaves_the_density_as_it_was()
    {
        using var folder = new ScratchFolder();
        using (new Lab())
            Write(folder["in/s.1.vdb"], Amount("density", Ball(1)), Amount("flame", Ball(2, 0.5f)));

        Small.Run(Experiment.Of("smoke"))
            .Set($"input={folder["in"]}", "load.densityGrid=flame", "result.keepMass=false")
            .Run(Small.Cpu, folder.Path);

        float Ratio(string grid) => Total(folder["volumes/smoke_0001.vdb"], grid) / Total(folder["in/s.1.vdb"], grid);
        Assert.Equal(1, Ratio("density"));
        Assert.InRange(MathF.Abs(Ratio("flame") - 1), 0.01, 0.06);
    }

    [Fact]
    public void A_flame_without_smoke_is_a_field_that_shows_the_velocity_scale_and_keeps_its_files_name()
    {
        using var lab = new Lab();
        using var folder = new ScratchFolder();
        for (int frame = 1; frame <= 2; frame++)
            Write(folder[$"in/s.{frame}.vdb"], Amount("flames", Ball(frame)), Rise("vel", 3));

        Volume fire = lab.Run(new LoadSimulation { Path = folder["in"], Fields = " flame, " })[0];
        Export(fire.WithField(VolumeField.Amount("flame", fire.Fields["flame"].Plain! * 2)), folder, lab);

        Assert.Equal(["density", "flame"], fire.Fields.Keys);
        Assert.Equal(Speed, Lab.Scalar(fire.Velocity!.max()), 0.03);
        Assert.Equal(2, Total(folder["volumes/smoke_0001.vdb"], "flames") / Ball(1).Sum(), 1e-4);
    }

    [Fact]
    public void The_blackbody_grid_follows_the_stylized_flame()
    {
        using var lab = new Lab();
        using var folder = new ScratchFolder();
        Volume fire =
            lab.Run(new LoadSimulation { Path = Repository.Corpus("blender-smoke-adaptive"), Fields = "flame" })[0];

        Export(fire.WithField(VolumeField.Amount("flame", full(fire.Box.Shape(), 0.5f))), folder, lab);

        Assert.Equal(0.5f * fire.Box.Count, Total(folder["volumes/smoke_0001.vdb"], "flame_noise"));
        Assert.Equal(2.25f * fire.Box.Count, Total(folder["volumes/smoke_0001.vdb"], "blackbody"));
    }

    [Fact]
    public void Two_grids_of_one_cache_keep_their_names_and_their_sum_is_the_density()
    {
        using var folder = new ScratchFolder();
        using (new Lab())
            Write(folder["in/s.1.vdb"], Amount("red", Ball(1)), Amount("blue", Ball(2, 2)));

        Small.Run(Experiment.Of("multi-fluid"))
            .Set($"inputA={folder["in"]}", $"inputB={folder["in"]}", "gridA=red", "gridB=blue")
            .Run(Small.Cpu, folder.Path);

        float sum = Total(folder["fluids/a_0001.vdb"], "red") + Total(folder["fluids/b_0001.vdb"], "blue");
        Assert.Equal(1, Total(folder["volumes/smoke_0001.vdb"], "density") / sum, 1e-4);
    }

    private static void Export(Volume volume, ScratchFolder folder, Lab lab) => NodeTrial.Run(
        new ExportVolume { Volume = NodeTrial.Frames(volume) },
        lab.Compute.Configure(new RunOptions { OutputFolder = folder.Path }));
}
