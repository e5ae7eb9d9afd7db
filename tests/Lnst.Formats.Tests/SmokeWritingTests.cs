using static Lnst.Formats.Tests.TestFiles;

namespace Lnst.Formats.Tests;

/// <summary>What needs no other program. tests/interop has OpenVDB, NumPy and Blender read our files.</summary>
public sealed class SmokeWritingTests : IDisposable
{
    private static readonly Placement Regular = Placement.Regular(Cube, 0.5f);

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData(false, 1e6f)]
    [InlineData(true, 65504f)]
    public void Values_come_back_with_zeros_inactive_and_nothing_infinite(bool half, float largest)
    {
        var box = new Box(new(-3, 5, 126), new(9, 4, 5));
        float[] density = Fill(box, cell => cell.X == 0 ? 0 : cell.Y + cell.X / 8.0);
        (density[0], density[1]) = (1e6f, float.NaN);
        SmokeWriter.WriteVdb(folder["a.vdb"], Regular, box, density, new VdbOptions { Half = half });
        Voxels read = GridFile.List(folder["a.vdb"]).Single().Read(box);
        Assert.Equal([largest, 0, .. density[2..]], read.Values.ToArray());
        Assert.Equal(read.Values.ToArray().Select(value => value != 0), read.Known!);
    }

    [Fact]
    public void Vectors_in_an_npz_come_back_as_the_velocity()
    {
        using var folder = new ScratchFolder();
        var box = new Box(default, new Int3(5, 4, 6));
        float[] vectors = [.. Enumerable.Range(1, 3 * (int)box.Count).Select(value => (float)value)];

        SmokeWriter.WriteNpz(folder["d/1.npz"], Placement.Regular(box, 1), box, vectors.AsSpan(0, (int)box.Count));
        SmokeWriter.WriteNpz(folder["v/1.npz"], Placement.Regular(box, 1), box, vectors);

        Assert.Equal(vectors, SmokeCache.Open(folder["d"], new()).Read(1).Velocity?.ToArray());
    }

    [Fact]
    public void An_upscaled_grid_covers_the_same_space()
    {
        var fine = new Box(default, Cube.Size * 3);
        SmokeWriter.WriteVdb(folder["a.vdb"], Regular, fine, Fill(fine, _ => 1), new VdbOptions(), upscale: 3);
        Affine transform = GridFile.List(folder["a.vdb"])[0].Transform!.Value;
        Assert.Equal(0, transform.Point(new Double3(-0.5)).Length, 1e-9);
        Assert.Equal(6, transform.Point(new Double3(35.5)).Y, 1e-9);
    }

    [Fact]
    public void An_upscaled_2D_array_stays_2D_and_covers_the_domain()
    {
        var box = new Box(new(2, 4, 0), new(2, 1, 1));
        var plane = Placement.Regular(new Box(default, new(5, 6, 1)), 1);
        SmokeWriter.WriteNpz(folder["a.npz"], plane, box, [7, 8], upscale: 2);
        NpyArray array = NpyArray.List(folder["a.npz"]).Single();
        Assert.Equal([12, 10], array.Shape);
        Assert.Equal([.. new float[42], 7, 8, .. new float[76]], (float[])array.ReadAll());
    }

    [Fact]
    public void Other_grids_pass_through_unless_replaced_or_unwanted()
    {
        Vdb(folder["in.vdb"], Constant(1), Constant(2, "heat"), Constant(3, "Cd"), Constant(4, "fuel"));
        SmokeFrame frame = ReadSmoke(folder["in.vdb"], new() { DensityGrid = "heat" });
        IEnumerable<string> Written(VdbOptions options, float[] colour)
        {
            SmokeWriter.WriteVdb(folder["out.vdb"], frame.Placement, frame.Box, frame.Density.Span, options, colour);
            return GridFile.List(folder["out.vdb"]).Select(grid => $"{grid.Name}={grid.Read(Cube).Values[0]}");
        }
        Assert.Equal(["heat=2", "density=1", "Cd=3", "fuel=4"], Written(new(), []));
        Assert.Equal(
            ["heat=2", "Cd=2", "density=1", "fuel=4"], Written(new(), [.. Enumerable.Repeat(2f, 3 * 1728)]));
        Assert.Equal(["density=2", "Cd=3", "fuel=4"], Written(new() { DensityName = "density" }, []));
        Assert.Equal(["heat=2"], Written(new() { OtherGrids = false }, []));
    }

    [Fact]
    public void Points_and_frustums_pass_through_untouched()
    {
        SmokeFrame frame = ReadSmoke(Sample("openvdb-stream.vdb"), new() { DensityGrid = "double" });
        SmokeWriter.WriteVdb(folder["a.vdb"], frame.Placement, frame.Box, frame.Density.Span, new VdbOptions());
        Assert.Equal(PointFile.Read(Sample("openvdb-stream.vdb")).Positions, PointFile.Read(folder["a.vdb"]).Positions);
        Assert.Null(GridFile.List(folder["a.vdb"]).Single(grid => grid.Name == "frustum").Transform);
    }

    [Fact]
    public void The_same_values_give_the_same_bytes()
    {
        foreach (string name in (string[])["a", "b"])
            SmokeWriter.WriteVdb(folder[name], Regular, Cube, Fill(Cube, cell => cell.X), new VdbOptions());
        Assert.Equal(File.ReadAllBytes(folder["a"]), File.ReadAllBytes(folder["b"]));
    }

    [Fact]
    public void A_failed_write_leaves_the_old_file_and_nothing_else()
    {
        folder.Save("a", "old");
        Assert.Throws<TimeoutException>(() => AtomicFile.Write(folder["a"], stream =>
        {
            stream.Write("new"u8);
            throw new TimeoutException();
        }));
        Assert.Equal("old", File.ReadAllText(Assert.Single(Directory.GetFiles(folder.Path))));
    }
}
