using System.Numerics;
using static Lnst.Formats.Tests.TestFiles;

namespace Lnst.Formats.Tests;

public sealed class BlenderCacheTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("blender-smoke")]
    [InlineData("blender-smoke/data/")]
    [InlineData("blender-smoke/data/fluid_data_0050.vdb")]
    [InlineData("blender-smoke/data/fluid_data_####.vdb")]
    public void A_cache_opens_with_nothing_to_type(string input)
    {
        SmokeCache cache = Open(input);
        Assert.Equal(FluidKind.Smoke, FluidProbe.KindOf(Repository.Corpus(input)));
        Assert.Equal(Enumerable.Range(41, 24), cache.Frames);
        Assert.Equal((new Box(default, new(40, 32, 64)), UpAxis.Z, true), (cache.Domain, cache.Up, cache.HasVelocity));
        Assert.Equal(48, cache.Files.Count);
        Assert.All(cache.Frames, frame => Assert.Equal(2.5 / 24, cache.VelocityScale(frame)!.Value, 1e-5));
    }

    [Fact]
    public void A_retimed_frame_knows_its_time_step_even_alone()
    {
        folder.CopyCorpus("blender-smoke-retimed");
        foreach (string file in Directory.GetFiles(folder.Path, "*", SearchOption.AllDirectories))
        {
            if (!file.Contains("_0036.", StringComparison.Ordinal))
                File.Delete(file);
        }
        Assert.Equal(2.5 * 1.5 / 30, SmokeCache.Open(folder.Path, new()).VelocityScale(36)!.Value, 1e-5);
    }

    [Fact]
    public void Velocity_is_free_of_divergence_on_the_lower_faces()
    {
        SmokeFrame frame = Open("blender-smoke-uni").Read(30);
        Int3[] steps = [new(1, 0, 0), new(0, 1, 0), new(0, 0, 1)];
        IEnumerable<float> divergence = Cells(frame.Box.Grow(-2)).Select(cell =>
            Enumerable.Range(0, 3).Sum(a => frame.VelocityAt(cell + steps[a], a) - frame.VelocityAt(cell, a)));
        Assert.InRange(divergence.Max(Math.Abs), 0, 0.001 * frame.Velocity!.Value.ToArray().Max());
    }

    [Fact]
    public void The_same_bake_as_uni_and_as_vdb_is_the_same_frame()
    {
        SmokeFrame uni = Open("blender-smoke-uni").Read(30), vdb = Open("blender-smoke-twin").Read(30);
        Assert.Null(uni.VelocityKnown);
        Assert.Equal(uni.Placement.IndexToWorld, vdb.Placement.IndexToWorld);
        Int3[] known = [.. Cells(vdb.Box).Where((_, i) => vdb.VelocityKnown![i])];
        Assert.Equal(1353, known.Length);
        Assert.All(known, cell => Assert.Equal(
            (uni.At(cell), uni.VelocityAt(cell, 0), uni.VelocityAt(cell, 2)),
            (vdb.At(cell), vdb.VelocityAt(cell, 0), vdb.VelocityAt(cell, 2))));
    }

    [Theory]
    [InlineData("blender-smoke-adaptive/data", 5, 2, 0.1f)]
    [InlineData("blender-smoke-adaptive/data", 6, 1, 0.1f)]
    [InlineData("blender-smoke-adaptive/noise", 5, 4, 0.05f)]
    [InlineData("blender-smoke-adaptive", 6, 2, 0.05f)]
    public void An_adaptive_domain_stays_still_in_the_sequence_and_in_the_export(
        string input, int number, int firstCell, float cell)
    {
        SmokeFrame frame = Open(input).Read(number);
        Vector3 centre = new Vector3(-1.25f, -1, 0) + new Vector3(cell / 2);
        Assert.Equal(new Int3(firstCell, 0, 0), frame.Placement.FileOrigin);
        Assert.InRange(Vector3.Distance(centre, frame.Placement.IndexToWorld.Translation), 0, 1e-5);

        SmokeWriter.WriteVdb(folder["out.vdb"], frame.Placement, frame.Box, frame.Density.Span, new VdbOptions());
        IReadOnlyList<StoredGrid> grids = GridFile.List(folder["out.vdb"]);
        Affine density = grids.Single(grid => grid.Name == "density").Transform!.Value;
        Affine heat = grids.Single(grid => grid.Name == "temperature").Transform!.Value;
        Assert.Equal(cell, density.X.X, 1e-6);
        Assert.Equal(0.1, heat.X.X, 1e-6);
        Assert.Equal(centre.X + firstCell * cell, density.Origin.X, 1e-5);
        Assert.Equal(density.Origin.X - cell / 2, heat.Origin.X - 0.05, 1e-5);
    }

    [Fact]
    public void Noise_gets_the_coarse_velocity_in_its_own_cells()
    {
        SmokeFrame coarse = Open("blender-smoke-adaptive/data").Read(6), fine = Open("blender-smoke-adaptive").Read(6);

        // Two fine faces lie in each row of coarse ones, a quarter of a voxel to either side of its centre.
        var cell = new Int3(11, 9, 5);
        float[] weights = [0.125f, 0.75f, 0.125f];
        float expected = Cells(new Box(new(-1, -1, 0), new(3, 3, 1)))
            .Sum(step => weights[step.X + 1] * weights[step.Y + 1] * coarse.VelocityAt(cell + step, 2));
        float actual = Cells(new Box(cell * 2, new(2, 2, 1))).Average(small => fine.VelocityAt(small, 2));
        Assert.True(Math.Abs(expected) > 0.1);
        Assert.Equal(2 * expected, actual, 1e-4);
    }

    [Fact]
    public void An_adaptive_cache_without_its_config_is_refused()
    {
        folder.CopyCorpus("blender-smoke-adaptive/data");
        Assert.Contains("config folder", Refusal(() => ReadSmoke(folder.Path)));
    }

    [Fact]
    public void A_damaged_config_costs_only_its_own_frame()
    {
        folder.CopyCorpus("blender-smoke-retimed");
        folder.Save("config/config_0036.uni", "nonsense");
        var cache = SmokeCache.Open(folder.Path, new());
        Assert.Contains("config_0036.uni", Refusal(() => cache.Read(36)));
        Assert.Equal(0.125, cache.VelocityScale(35)!.Value, 1e-5);
        Assert.Equal(825.68, cache.Read(35).Mass(), 0.01);
    }

    [Fact]
    public void Uni_fields_pass_through_under_the_names_that_shaders_use()
    {
        SmokeFrame frame = Open("blender-smoke-uni").Read(29);
        SmokeWriter.WriteVdb(folder["out.vdb"], frame.Placement, frame.Box, frame.Density.Span, new VdbOptions());
        Assert.Contains(GridFile.List(folder["out.vdb"]), grid => grid is { Name: "velocity", Components: 3 });
        Assert.Equal(333.447, ReadSmoke(folder["out.vdb"], new() { DensityGrid = "temperature" }).Mass(), 0.01);
    }

    [Theory]
    [InlineData("blender-smoke-uni", 29, 2.5 / 24)]
    [InlineData("blender-smoke-retimed", 35, 0.125)]
    [InlineData("blender-smoke-adaptive", 6, 2.5 / 24)]
    public void Velocity_is_exported_in_world_units_per_frame_and_loads_as_it_was(string input, int number, double k)
    {
        SmokeFrame frame = Open(input).Read(number);
        SmokeWriter.WriteVdb(folder["out.vdb"], frame.Placement, frame.Box, frame.Density.Span, new VdbOptions());
        var export = SmokeCache.Open(folder["out.vdb"], new());
        SmokeFrame again = export.Read(1);

        Int3 cell = Cells(frame.Box).MaxBy(each => frame.VelocityAt(each, 2) * frame.At(each));
        double cellsPerFrame = frame.VelocityAt(cell, 2) * k;
        float stored = again.VelocityAt(cell - frame.Placement.FileOrigin, 2);
        Assert.Equal(1, stored / (cellsPerFrame * frame.Placement.IndexToWorld.M33), 2e-3);
        Assert.Equal(1, stored * export.VelocityScale(1)!.Value / cellsPerFrame, 2e-3);
    }

    [Theory]
    [InlineData("blender-smoke-uni", "flame", "flame")]
    [InlineData("blender-smoke-uni", "heat", "temperature")]
    [InlineData("blender-smoke-adaptive", "flame_noise", "flame_noise")]
    public void Another_grid_is_written_under_its_own_name_beside_the_density(string input, string grid, string name)
    {
        SmokeFrame frame = ReadSmoke(Repository.Corpus(input), new() { DensityGrid = grid });
        SmokeWriter.WriteVdb(folder["out.vdb"], frame.Placement, frame.Box, Fill(frame.Box, _ => 7), new VdbOptions());

        Assert.Equal(7, ReadSmoke(folder["out.vdb"], new() { DensityGrid = name }).Density.ToArray().Max());
        Assert.Single(GridFile.List(folder["out.vdb"]), each => each.Name == name);
        Assert.Equal(ReadSmoke(Repository.Corpus(input + "/data")).Mass(), ReadSmoke(folder["out.vdb"]).Mass(), 1e-3);
    }

    [Fact]
    public void Fire_gets_the_temperature_that_the_domains_shader_sees()
    {
        float[] flame = Fill(Cube, cell => cell.X switch { 0 => 0.005, 1 => 0.5, _ => 1 });
        Grid[] grids = [Constant(1), Constant(9, "temperature"), new("flame", Cube, flame)];
        Vdb(folder["in.vdb"],
            [.. grids.Select(grid => grid with { Annotate = about => about.Set("file_base_resolution", Cube.Size) })]);
        float[] Row(string stylized, VdbOptions options, string grid = "blackbody")
        {
            SmokeFrame frame = ReadSmoke(folder["in.vdb"], new() { DensityGrid = stylized });
            SmokeWriter.WriteVdb(folder["out.vdb"], frame.Placement, Cube, Fill(Cube, cell => cell.X / 4.0), options);
            return [.. GridFile.List(folder["out.vdb"]).Single(each => each.Name == grid).Read(Cube).Values[..3]];
        }

        Assert.Equal([0, 2.25f, 3], Row("density", new()));
        Assert.Equal([0, 3, 5], Row("density", new() { Ignition = 1, MaxTemperature = 5 }));
        Assert.Equal([0, 1.875f, 2.25f], Row("flame", new()));
        Assert.Equal([9, 9, 9], Row("flame", new(), "temperature"));
    }

    [Fact]
    public void Whitewater_lies_in_its_domain()
    {
        var cache = ParticleCache.Open(Sample("cases/whitewater/particles"), new());
        var (low, high) = cache.Read(12).Points.Bounds();

        // The file's points span 0.125 to 1.875 and 0.125 to 0.554, from the domain's corner at x 9 and z 4.
        Assert.Equal([9.125, 10.875, 4.125, 4.554], [low.X, high.X, low.Z, high.Z], (a, b) => Math.Abs(a - b) < 1e-3);
        Assert.Equal(UpAxis.Z, cache.Up);
        Assert.Contains("Velocity is 'particles_velocity_secondary'.", cache.Notes);
    }

    [Theory]
    [InlineData("blender-liquid")]
    [InlineData("blender-liquid-uni")]
    public void Flip_particles_are_in_the_world(string name)
    {
        string input = Repository.Corpus(name);
        Assert.Equal(FluidKind.Liquid, FluidProbe.KindOf(input));
        Assert.Contains("liquid graph", Refusal(() => ReadSmoke(input)));
        Assert.Equal(UpAxis.Z, ParticleCache.Open(input, new()).Up);
        ParticleFrame frame = ReadParticles(input);
        static double Mean(float[] xyz, int axis) => xyz.Where((_, i) => i % 3 == axis).Average();

        // From expected.json: the centroid in voxels of 1/16, the sum of velocities, and the domain's corner.
        Assert.Equal(-1 + 13.32616 / 16, Mean(frame.Points.Positions, 0), 1e-4);
        Assert.Equal(5.17667 / 16, Mean(frame.Points.Positions, 2), 1e-4);
        Assert.Equal(97339.3 / 7026 / 16 * 2.5, Mean(frame.Velocity!, 0), 1e-3);
        Assert.Null(frame.Ids);
    }

    private static SmokeCache Open(string input) => SmokeCache.Open(Repository.Corpus(input), new SmokeOptions());
}
