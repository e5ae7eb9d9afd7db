using static Lnst.Formats.Tests.TestFiles;

namespace Lnst.Formats.Tests;

public sealed class SparseSmokeTests : IDisposable
{
    private static readonly Affine Rotated = new(new(0.6, 0.8, 0), new(-0.8, 0.6, 0), new(0, 0, 1), new(1, 2, 3));

    private readonly ScratchFolder folder = new();

    public static TheoryData<string> Layouts =>
        ["centred", "staggered", "split", "split on faces", "coarse", "fine", "rotated", "moving", "level set"];

    public void Dispose() => folder.Dispose();

    [Theory]
    [MemberData(nameof(Layouts))]
    public void A_sparse_frame_has_the_values_of_the_dense_one(string layout)
    {
        SmokeCache cache = Open(layout, Trail(4, 50));
        SmokeFrame dense = cache.Read(2), sparse = cache.ReadSparse(2);
        Assert.True(dense.Region.IsBox);
        Assert.False(sparse.Region.IsBox);
        Assert.Equal((dense.Box, dense.Box), (sparse.Box, sparse.Region.Bounds));
        Assert.Empty(sparse.Warnings);

        int[] at = [.. Cells(sparse.Region).Select(cell => dense.Box.IndexOf(cell.X, cell.Y, cell.Z))];
        void Compare(ReadOnlyMemory<float> whole, ReadOnlyMemory<float> part)
        {
            int count = dense.Density.Length;
            Assert.True(part.Span.ContainsAnyExcept(0));
            for (int i = 0; i < part.Length; i++)
                Assert.Equal(whole.Span[i / at.Length * count + at[i % at.Length]], part.Span[i], 1e-5);
        }
        Compare(dense.Density, sparse.Density);
        Compare(dense.Velocity!.Value, sparse.Velocity!.Value);
        Assert.Equal(["flame", "temperature"], sparse.Fields.Select(field => field.Name));
        Assert.All(dense.Fields.Zip(sparse.Fields), pair => Compare(pair.First.Values, pair.Second.Values));
        Assert.Equal(at.Select(i => dense.VelocityKnown![i]), sparse.VelocityKnown!);
        Assert.Equal(dense.Mass(), sparse.Mass(), 1e-3);
    }

    [Theory]
    [MemberData(nameof(Layouts))]
    public void Memory_follows_the_voxels_and_not_their_bounds(string layout)
    {
        // The bounds have 5600^3 voxels.
        SmokeCache cache = Open(layout, Trail(8, 800));
        Assert.InRange(Allocated(() =>
        {
            SmokeFrame frame = cache.ReadSparse(2);
            SmokeWriter.WriteVdb(folder["out/a.vdb"], frame.Placement, frame.Region, frame.Density.Span, [], new(), 1);
            Assert.NotNull(cache.FindFilledGrid());
            Assert.Contains("active_voxels", FileSummary.Read(folder["a2.vdb"]).ToJson());
        }), 0, 64 << 20);
        Assert.Contains("too sparse", Refusal(() => cache.Read(2)));
    }

    [Fact]
    public void The_region_reaches_four_voxels_past_the_smoke()
    {
        Box[] trail = Trail(4, 50);
        Region region = Open("centred", trail).ReadSparse(2).Region;
        foreach (Box near in trail.Select(box => box.Grow(4).Intersect(region.Bounds)))
            Assert.Equal(near.Count, region.Blocks.Sum(block => block.Intersect(near).Count));
    }

    [Fact]
    public void Centred_velocity_is_the_mean_of_the_stored_voxels_on_both_sides_of_a_face()
    {
        Box[] trail = Trail(4, 50);
        SmokeFrame frame = Open("centred", trail).ReadSparse(2);
        foreach (var (i, cell) in Cells(frame.Region).Index())
        {
            bool known = true;
            for (int axis = 0; axis < 3; axis++)
            {
                Int3[] sides = [cell, cell - Double3.Unit(axis).Floor()];
                double[] stored = [.. sides.Where(side => trail.Any(box => box.Contains(side))).Select(Noise(axis))];
                float read = frame.Velocity!.Value.Span[axis * frame.Density.Length + i];
                Assert.Equal(stored.DefaultIfEmpty().Average(), read, 1e-6);
                known &= stored.Length > 0;
            }
            Assert.Equal(known, frame.VelocityKnown![i]);
        }
    }

    [Fact]
    public void Arrays_are_read_and_written_over_several_blocks()
    {
        Box[] trail = Trail(4, 50, start: 0);
        Grid density = Sparse("", trail, Noise(0)), velocity = Sparse("", trail, Noise(1), Noise(2), Noise(3));
        var placement = Placement.Regular(density.Box, 1);
        SmokeWriter.WriteNpz(folder["d/1.npz"], placement, density.Region!, density.Planes, 1);
        SmokeWriter.WriteNpz(folder["v/1.npz"], placement, velocity.Region!, velocity.Planes, 1);

        SmokeFrame frame = SmokeCache.Open(folder["d"], new()).ReadSparse(1);
        Assert.False(frame.Region.IsBox);
        float[] Expected(int seed) => [.. Cells(frame.Region)
            .Select(cell => trail.Any(box => box.Contains(cell)) ? (float)Noise(seed)(cell) : 0)];
        Assert.Equal(Expected(0), frame.Density.ToArray());
        Assert.Equal([.. Expected(1), .. Expected(2), .. Expected(3)], frame.Velocity!.Value.ToArray());
    }

    [Theory]
    [InlineData(0, 1)]
    [InlineData(3, 1)]
    [InlineData(-5, 2)]
    public void Blocks_are_written_on_the_indices_of_their_file(int origin, int upscale)
    {
        Box[] trail = Trail(32, 5);
        Affine moved = Affine.Translation(new Int3(origin));
        Vdb(folder["a1.vdb"], Constant(1));
        Vdb(folder["a2.vdb"], Sparse("density", trail, Noise(0)) with { Transform = moved });
        SmokeFrame frame = SmokeCache.Open(folder.Path, new()).ReadSparse(2);
        Assert.Equal((new Int3(origin), false), (frame.Placement.FileOrigin, frame.Region.IsBox));

        // Every voxel has a value, so that leaves which two blocks share show any gap.
        Region region = frame.Region.Refined(new Int3(upscale));
        float[] Plane(int seed) => [.. Cells(region).Select(cell => (float)Noise(seed)(cell))];
        SmokeField colour = new("Cd", (float[])[.. Plane(1), .. Plane(2), .. Plane(3)], IsAmount: false);
        SmokeWriter.WriteVdb(folder["out/a.vdb"], frame.Placement, region, Plane(0), [colour], new(), upscale);
        float[][] expected = [Plane(0), colour.Values.ToArray()];
        foreach (var (grid, values) in VdbFile.Read(folder["out/a.vdb"]).Grids.Zip(expected))
        {
            Assert.Equal(region.Count, grid.WithTree((tree, _) => tree.Active.Sum(part => part.Count)));
            Assert.Equal(values.AsSpan(), grid.Read(region.Shift(new Int3(-origin * upscale))).Values);
        }
    }

    [Fact]
    public void A_compact_fluid_is_one_block()
    {
        SmokeCache cache = Open("centred", [new Box(new Int3(-20), new(70, 50, 60))]);
        SmokeFrame dense = cache.Read(2), sparse = cache.ReadSparse(2);
        Assert.Equal([dense.Box], sparse.Region.Blocks);
        Assert.Equal(dense.Density.ToArray(), sparse.Density.ToArray());
        Assert.Equal(dense.Velocity?.ToArray(), sparse.Velocity?.ToArray());
    }

    [Fact]
    public void Blenders_velocity_and_flame_are_converted_without_filling_their_bounds()
    {
        Box[] trail = Trail(3, 2000, start: 0);
        static Grid Blenders(Grid grid) =>
            grid with { Annotate = metadata => metadata.Set("file_base_resolution", new Int3(4100)) };
        Vdb(
            folder["a.vdb"],
            Blenders(Sparse("density", trail, Noise(0))),
            Blenders(Sparse("flame", trail, _ => 1)),
            Blenders(Sparse("velocity", trail, _ => 1, _ => 2, _ => 3)));
        SmokeFrame frame = SmokeCache.Open(folder["a.vdb"], new()).ReadSparse(1);
        string path = folder["out/a.vdb"];
        var options = new VdbOptions { VelocityScale = 2 };
        SmokeWriter.WriteVdb(path, frame.Placement, frame.Region, frame.Density.Span, [], options, 1);
        Dictionary<Int3, float> All(float value) => trail.SelectMany(Cells).ToDictionary(cell => cell, _ => value);
        Assert.Equal(All(3), Stored(path, "blackbody"));
        Assert.Equal(All(4), Stored(path, "velocity", component: 1));
    }

    /// <summary>Disjoint boxes along a diagonal, off the leaves' boundaries.</summary>
    private static Box[] Trail(int count, int step, int start = -45) => [.. Enumerable.Range(0, count)
        .Select(i => new Box(new Int3(start + i * step), new(13, 11, Math.Min(step, 10))))];

    private static Func<Int3, double> Noise(int seed) =>
        cell => 0.6 + 0.4 * Math.Sin(seed + 1.3 * cell.X + 0.7 * cell.Y + 2.1 * cell.Z);

    /// <summary>A cache whose frame 2 has smoke, flame, temperature and velocity in some boxes.</summary>
    private SmokeCache Open(string layout, Box[] boxes)
    {
        Affine own = layout switch
        {
            "coarse" => Affine.Scale(new Double3(2)),
            "fine" => Affine.Scale(new Double3(0.6)),
            "rotated" => Rotated,
            _ => Affine.Identity,
        };
        Box[] cover = [.. boxes.Select(own.Inverse().Cover)];
        Grid Other(string name, params Func<Int3, double>[] values) =>
            Sparse(name, Region.Round(cover).Blocks, [.. values.Select(Within)]) with { Transform = own };
        Func<Int3, double> Within(Func<Int3, double> value) =>
            cell => cover.Any(box => box.Contains(cell)) ? value(cell) : 0;
        Grid Part(int axis) => Other($"vel.{"xyz"[axis]}", Noise(axis)) with
        {
            Transform = Affine.Translation(Double3.Unit(axis) * (layout == "split" ? 0 : -0.5)),
        };

        Grid density = layout switch
        {
            "level set" => Sparse("density", boxes, cell => Noise(4)(cell) - 0.9) with { Class = "level set" },
            "moving" => Sparse("density", boxes, Noise(4)) with { Transform = Affine.Translation(new(0.3, 0.5, 2)) },
            _ => Sparse("density", boxes, Noise(4)),
        };
        Grid[] velocity = layout.StartsWith("split", StringComparison.Ordinal)
            ? [Part(0), Part(1), Part(2)]
            : [Other("vel", Noise(0), Noise(1), Noise(2)) with { Class = layout }];
        Vdb(folder["a1.vdb"], Constant(1));
        Vdb(folder["a2.vdb"], [density, Other("flame", Noise(5)), Other("temperature", Noise(6)), .. velocity]);
        return SmokeCache.Open(folder.Path, new() { Fields = ["flame", "temperature"] });
    }
}
