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
        IReadOnlyList<StoredGrid> grids = StoredGrid.List(folder["out.vdb"]);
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

        // Two fine faces lie in each row of coarse ones, a quarter of a cell to either side of its centre.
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
        Assert.Equal(frame.Velocity!.Value.ToArray(), ReadSmoke(folder["out.vdb"]).Velocity?.ToArray());
        Assert.Equal(333.447, ReadSmoke(folder["out.vdb"], new() { DensityGrid = "temperature" }).Mass(), 0.01);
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

        // From expected.json: the centroid in cells of 1/16, the sum of velocities, and the domain's corner.
        Assert.Equal(-1 + 13.32616 / 16, Mean(frame.Points.Positions, 0), 1e-4);
        Assert.Equal(5.17667 / 16, Mean(frame.Points.Positions, 2), 1e-4);
        Assert.Equal(97339.3 / 7026 / 16 * 2.5, Mean(frame.Velocity!, 0), 1e-3);
        Assert.Null(frame.Ids);
    }

    private static SmokeCache Open(string input) => SmokeCache.Open(Repository.Corpus(input), new SmokeOptions());
}
