using static Lnst.Formats.Tests.TestFiles;

namespace Lnst.Formats.Tests;

public sealed class SmokeReadingTests : IDisposable
{
    private static readonly Box Around = Cube.Grow(12);

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void The_box_is_the_smoke_grown_by_four_and_clipped_to_the_domain()
    {
        var domain = new Box(default, new(30, 20, 10));
        folder.Save("a.npy", Npy("10, 20, 30", Fill(domain, cell => cell == new Int3(12, 18, 1) ? 500 : -0.0)));
        SmokeFrame frame = ReadSmoke(folder.Path, new() { CellSize = 2 });
        Assert.Equal(Box.Between(new(8, 14, 0), new(17, 20, 6)), frame.Box);
        Assert.Equal(500, frame.At(new(12, 18, 1)));
        Assert.Equal(new System.Numerics.Vector3(1), frame.Placement.IndexToWorld.Translation);
    }

    [Fact]
    public void Values_that_are_not_finite_become_zero_with_a_warning()
    {
        float[] bad = [float.NaN, float.PositiveInfinity, float.NegativeInfinity, .. Enumerable.Repeat(1f, 189)];
        folder.Save("a.npz", Npz(("density", Npy("4, 4, 4", bad[..64])), ("velocity", Npy("4, 4, 4, 3", bad))));
        SmokeFrame frame = ReadSmoke(folder.Path);
        Assert.Equal((61, 189), (frame.Density.ToArray().Sum(), frame.Velocity!.Value.ToArray().Sum()));
        Assert.Equal(2, frame.Warnings.Count(warning => warning.StartsWith("3 NaN", StringComparison.Ordinal)));
    }

    [Theory]
    [InlineData("upright", "unknown", 1)]
    [InlineData("upright", "staggered", 1)]
    [InlineData("upright", "staggered", 2)]
    [InlineData("upright", "split", 1)]
    [InlineData("upright", "split on faces", 1)]
    [InlineData("stretched", "unknown", 1)]
    [InlineData("stretched", "staggered", 1)]
    [InlineData("rotated", "unknown", 1)]
    [InlineData("rotated", "staggered", 2)]
    public void A_linear_flow_lands_exactly_on_the_lower_faces(string shape, string layout, int coarseness)
    {
        Affine map = shape switch
        {
            "upright" => Affine.Scale(new Double3(0.5)),
            "stretched" => Affine.Scale(new(0.5, 1, 0.25)),
            _ => new Affine(new(0.3, 0.4, 0), new(-0.4, 0.3, 0), new(0, 0, 0.5), new(1, 2, 3)),
        };
        static Double3 Flow(Double3 p) => new(1 + p.X + 2 * p.Y, 3 * p.Y - p.Z + 0.1, p.X + 4 * p.Z + 0.2);
        Affine own = Affine.Scale(new Double3(coarseness)).Then(map);
        Affine Sampled(int axis) => layout is "staggered" or "split on faces"
            ? Affine.Translation(Double3.Unit(axis) * -0.5).Then(own)
            : own;
        float[] Component(int axis) => Fill(Around, cell => Flow(Sampled(axis).Point(cell))[axis] + 1e-9);
        float[] planes = [.. Component(0), .. Component(1), .. Component(2)];
        Grid[] velocity = layout.StartsWith("split", StringComparison.Ordinal)
            ? [.. "xyz".Select((name, a) => new Grid($"vel.{name}", Around, Component(a)) { Transform = Sampled(a) })]
            : [new Grid("v", Around, planes) { Transform = own, Class = layout }];

        SmokeFrame frame = ReadSmoke(Vdb(folder["a.vdb"], [Constant(1) with { Transform = map }, .. velocity]));
        Assert.Null(frame.VelocityKnown);
        for (int axis = 0; axis < 3; axis++)
        {
            foreach (Int3 cell in Cells(Cube))
            {
                Double3 inCells = map.Inverse().Direction(Flow(map.Point(cell - Double3.Unit(axis) * 0.5)));
                Assert.Equal(inCells[axis] * 0.5, frame.VelocityAt(cell, axis), 1e-4);
            }
        }
    }

    [Theory]
    [InlineData(VelocityLayout.Auto, 3)]
    [InlineData(VelocityLayout.Centred, 2.5)]
    public void A_2D_array_is_one_cell_thick(VelocityLayout layout, float expected)
    {
        var plane = new Box(default, new(6, 5, 1));
        folder.Save("d/0.npy", Npy("5, 6", Fill(plane, _ => 1)));
        folder.Save("v/0.npy", Npy("5, 6, 2", [.. Cells(plane).SelectMany(cell => new float[] { cell.X, 7 })]));
        SmokeFrame frame = ReadSmoke(folder.Path, new() { Layout = layout });
        var cell = new Int3(3, 2, 0);
        Assert.Equal(plane, frame.Box);
        Assert.Equal([expected, 7, 0], Enumerable.Range(0, 3).Select(axis => frame.VelocityAt(cell, axis)));
    }

    [Fact]
    public void Up_follows_the_world_through_a_rotation_unless_given()
    {
        Vdb(folder["a.vdb"], Constant(1) with { Transform = new(new(1, 0, 0), new(0, 0, -1), new(0, 1, 0), default) });
        Assert.Equal(UpAxis.Z, SmokeCache.Open(folder.Path, new()).Up);
        Assert.Equal(UpAxis.Y, SmokeCache.Open(folder.Path, new() { Up = UpAxis.Y }).Up);
    }

    [Theory]
    [InlineData(1, 9, UpAxis.Z)]
    [InlineData(9, 1, UpAxis.Y)]
    [InlineData(0, 0, UpAxis.Y)]
    public void Files_that_do_not_say_are_upright_the_way_their_smoke_rises(int y, int z, UpAxis up)
    {
        Vdb(folder["a1.vdb"], Constant(1));
        Vdb(folder["a2.vdb"], Constant(1) with { Box = Cube.Shift(new(0, y, z)) });
        Assert.Equal(up, SmokeCache.Open(folder.Path, new()).Up);
    }

    [Fact]
    public void A_level_set_is_fog_inside_its_surface()
    {
        SmokeFrame frame = ReadSmoke(Repository.Corpus("vdb-variety/level-set.vdb"));
        Assert.Equal(1, frame.At(new(3, -2, 1)));
        Assert.Equal(0, frame.At(frame.Box.Min));
        Assert.InRange(
            frame.Density.ToArray().Count(value => value > 0) / (4.0 / 3 * Math.PI * 12 * 12 * 12), 0.95, 1.05);
    }

    [Fact]
    public void An_unclear_density_is_asked_for_by_name()
    {
        Vdb(folder["a.vdb"], Constant(1, "soot"), Constant(2, "heat"));
        Assert.Contains("It holds 'soot', 'heat'.", Refusal(() => ReadSmoke(folder.Path)));
        Assert.Equal(2, ReadSmoke(folder.Path, new() { DensityGrid = "Heat" }).Density.Span[0]);
    }

    [Fact]
    public void A_stream_without_offsets_has_all_its_grids()
    {
        string path = Sample("openvdb-stream.vdb");
        Dictionary<string, StoredGrid> grids = GridFile.List(path).ToDictionary(grid => grid.Name);
        var voxel = new Box(new(1, 2, 3), new Int3(1));
        Assert.Equal([1.5f], grids["double"].Read(voxel).Values);
        Assert.Equal([1f], grids["mask"].Read(voxel).Values);
        Assert.Equal([-7f], grids["int64"].Read(voxel).Values);
        Assert.Equal([1f, 2, 3], grids["vec3d"].Read(voxel).Values);
        Assert.Contains("frustum", Refusal(() => ReadSmoke(path, new() { DensityGrid = "frustum" })));
    }

    [Fact]
    public void A_flipped_bit_in_an_npz_fails_its_checksum()
    {
        byte[] archive = Npz(("x", Npy("8, 8, 8", new float[512])));
        archive[1000] ^= 1;
        Assert.Contains("checksum", Refusal(() => ReadSmoke(folder.Save("a.npz", archive))));
    }

    [Fact]
    public void Frames_can_be_read_from_several_threads()
    {
        var cache = SmokeCache.Open(Repository.Corpus("blender-smoke"), new());
        int[] frames = [.. cache.Frames.Take(6)];
        Assert.Equal(
            frames.Select(frame => cache.Read(frame).Mass()),
            frames.AsParallel().AsOrdered().Select(frame => cache.Read(frame).Mass()));
    }
}
