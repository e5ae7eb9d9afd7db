using static Lnst.Formats.Tests.TestFiles;

namespace Lnst.Formats.Tests;

/// <summary>The habits of the programs that write caches.</summary>
public sealed class OtherProgramsTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("a.vdb")]
    [InlineData("a.npy")]
    public void Negative_densities_count_as_empty_with_a_warning(string name)
    {
        float[] values = Fill(Cube, cell => cell == new Int3(1) ? 2 : -0.01);
        Vdb(folder["a.vdb"], new Grid("density", Cube, values));
        folder.Save("a.npy", Npy("12, 12, 12", values));
        SmokeFrame frame = ReadSmoke(folder[name]);
        Assert.Equal((2, new Box(default, new Int3(6))), (frame.Mass(), frame.Box));
        Assert.Contains("Negative", Assert.Single(frame.Warnings));
    }

    [Theory]
    [InlineData("plain.vdb")]
    [InlineData("flagged.vdb")]
    public void A_half_grid_reads_the_same_with_the_half_flag(string name) =>
        Assert.Equal(256, ReadSmoke(Sample("cases/" + name)).Mass());

    [Fact]
    public void EmberGens_up_is_Z_also_in_the_export()
    {
        Vdb(folder["in.vdb"], Constant(1) with { Annotate = about => about.Set("embergen_version", "1.0") });
        SmokeFrame frame = ReadSmoke(folder["in.vdb"]);
        SmokeWriter.WriteVdb(folder["out.vdb"], frame.Placement, frame.Box, frame.Density.Span, new VdbOptions());
        Assert.Equal(UpAxis.Z, SmokeCache.Open(folder["in.vdb"], new()).Up);
        Assert.Equal(UpAxis.Z, SmokeCache.Open(folder["out.vdb"], new()).Up);
    }

    [Theory]
    [InlineData("", true, false)]
    [InlineData("fluidVelocity", true, false)]
    [InlineData("wind", false, true)]
    [InlineData("Cd", false, false)]
    public void A_lone_vector_grid_is_used_or_offered_unless_it_is_a_colour(string name, bool used, bool offered)
    {
        Vdb(folder["a.vdb"], Constant(1), new Grid(name, Cube, [.. Enumerable.Repeat(1f, 3 * (int)Cube.Count)]));
        var cache = SmokeCache.Open(folder.Path, new());
        Assert.Equal(used, cache.HasVelocity);
        Assert.Equal(offered, string.Concat(cache.Notes).Contains($"velocityGrid={name} ", StringComparison.Ordinal));
    }

    [Fact]
    public void A_PhiFlow_scene_is_upright_and_has_its_velocity()
    {
        var cache = SmokeCache.Open(Sample("cases/phiflow"), new());
        SmokeFrame frame = cache.Read(1);
        Int3 cell = Cells(frame.Box).MaxBy(each => frame.At(each));
        Assert.Equal(new Int3(32, 48, 1), cache.Domain.Size);
        Assert.Equal([0, 1.5f, 0], Enumerable.Range(0, 3).Select(axis => frame.VelocityAt(cell, axis)));
    }

    [Theory]
    [InlineData("x y z", 1)]
    [InlineData("z x y", 1)]
    [InlineData("x y z", 2)]
    public void PhiFlows_axes_bounds_and_faces_are_followed(string order, int coarseness)
    {
        // The bounds run from 0 to half the smoke's size, and each component grows along its own axis.
        var size = new Int3(8, 12, 4);
        string[] names = order.Split(' ');
        int[] axes = [.. names.Select(name => name[0] - 'x')];
        void Save(string file, string type, Int3 cells, int components, Func<Int3, int, float> value)
        {
            var stored = new Box(default, new(cells[axes[2]], cells[axes[1]], cells[axes[0]]));
            Int3 Named(Int3 at) => new(at[2 - axes.IndexOf(0)], at[2 - axes.IndexOf(1)], at[2 - axes.IndexOf(2)]);
            float[] data = [.. Cells(stored).SelectMany(at => axes[..components].Select(a => value(Named(at), a)))];
            string shape = string.Join(", ", axes.Select(axis => cells[axis])) + (components > 1 ? ", 3" : "");
            folder.Save(file, Npz(
                ("data", Npy(shape, data)),
                ("dim_names", NpyText(components > 1 ? [.. names, "vector"] : names)),
                ("field_type", NpyText(type)),
                ("lower", Npy("", 0)),
                ("upper", Npy("3,", [.. axes.Select(axis => size[axis] / 2f)]))));
        }

        Save("smoke_0.npz", "CenteredGrid", size, 1, (at, _) => 1 + at.X + 10 * at.Y + 1000 * at.Z);
        var faces = new Int3(8 / coarseness + 1, 12 / coarseness + 1, 4 / coarseness + 1);
        Save("velocity_0.npz", "StaggeredGrid", faces, 3, (at, axis) => (axis + 1) * at[axis] * coarseness);

        SmokeFrame frame = ReadSmoke(folder.Path);
        var cell = new Int3(3, 5, 1);
        Assert.Equal((size, 1054), (frame.Box.Size, frame.At(cell)));
        Assert.Equal(new System.Numerics.Vector3(0.25f), frame.Placement.IndexToWorld.Translation);
        Assert.Equal([3, 10, 3], Enumerable.Range(0, 3).Select(axis => frame.VelocityAt(cell, axis)));
    }

    [Theory]
    [InlineData("2, 4, 5, 6")]
    [InlineData("2, 4, 5, 6, 1")]
    [InlineData("2, 40, 3")]
    public void Frames_in_one_array_are_refused_with_their_shape(string shape)
    {
        folder.Save("all.npy", Npy(shape, new float[240]));
        Assert.Matches($@"\({shape}\).*a file", Refusal(() => ReadSmoke(folder.Path)));
        Assert.Matches($@"\({shape}\).*a file", Refusal(() => ReadParticles(folder.Path)));
    }

    [Fact]
    public void A_stack_of_densities_is_not_passed_over_for_another_array()
    {
        folder.Save("a.npz", Npz(("density", Npy("2, 4, 4, 4", new float[128])), ("mask", Npy("4, 4", new float[16]))));
        Assert.Contains("(2, 4, 4, 4)", Refusal(() => ReadSmoke(folder.Path)));
    }

    [Fact]
    public void A_PhiFlow_batch_is_refused_with_its_axes()
    {
        folder.Save("a.npz", Npz(("data", Npy("2, 4, 4", new float[32])), ("dim_names", NpyText("time", "x", "y"))));
        Assert.Contains("(2, 4, 4) along time, x, y", Refusal(() => ReadSmoke(folder.Path)));
    }

    [Theory]
    [InlineData("""["type", "PackedGeometry"]""")]
    [InlineData("""["type", "run", "runtype", "PackedFragment"]""")]
    public void Packed_particles_are_not_read_as_their_pivots(string header)
    {
        folder.Save("a.geo", $$"""
            ["fileversion", "19.5", "pointcount", 1, "primitivecount", 1,
             "attributes", ["pointattributes", [[["type", "numeric", "name", "P"],
               ["size", 3, "values", ["size", 3, "tuples", [[1, 2, 3]]]]]]],
             "primitives", [[{{header}}, ["vertex", 0]]]]
            """);
        Assert.Contains("Unpack", Refusal(() => ReadParticles(folder.Path)));
    }

    [Fact]
    public void DualSPHysics_has_its_ids_and_Z_up()
    {
        var points = new PointCloud([0, 0, 0, 1, 2, 3], [new("Idp", 1, (int[])[7, 5])]);
        ParticleWriter.Write(folder["PartFluid_0000.vtk"], points, ParticleFormat.Vtk);
        Assert.Equal([7, 5], ReadParticles(folder.Path).Ids!);
        Assert.Equal(UpAxis.Z, ParticleCache.Open(folder.Path, new()).Up);
    }
}
