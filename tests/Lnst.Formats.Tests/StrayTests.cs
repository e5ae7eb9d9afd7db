using static Lnst.Formats.Tests.TestFiles;

namespace Lnst.Formats.Tests;

public sealed class StrayTests : IDisposable
{
    private static readonly SmokeOptions AllFields = new() { Fields = ["*"] };
    private static readonly Box Middle = Cube.Grow(500);
    private static readonly Box Speck = new(new(-3, 2001, -2000), new Int3(1));

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData(0, 1)]
    [InlineData(0, 7)]
    [InlineData(3, 1)]
    [InlineData(0.4, 2)]
    public void A_stray_changes_nothing_about_the_plume(double drift, int side)
    {
        SmokeCache clean = Cache("clean", drift, frame => [Plume(frame)]);
        SmokeCache dirty = Cache("dirty", drift, frame => [Plume(frame), .. StrayVoxels(frame, side)]);
        Assert.Equal((clean.Domain, clean.Reach, UpAxis.Z), (dirty.Domain, dirty.Reach, dirty.Up));
        Assert.Contains("in frame 1002 and 1 more", Assert.Single(dirty.Notes, IsAboutStrays));
        Assert.DoesNotContain(clean.Notes, IsAboutStrays);
        foreach (int frame in clean.Frames)
        {
            AssertSame(clean.Read(frame), dirty.Read(frame));
            AssertSame(clean.ReadSparse(frame), dirty.ReadSparse(frame));
        }
    }

    [Fact]
    public void A_stray_outside_a_stated_domain_does_not_widen_it_and_is_kept()
    {
        var domain = new Box(default, new Int3(20));
        Grid density = Sparse("density", [Cube, Speck], _ => 1);
        Vdb(folder["in/a.1001.vdb"], density with { Annotate = data => data.Set("file_base_resolution", domain.Size) });

        var cache = SmokeCache.Open(folder["in"], new());

        Assert.Equal(domain, cache.Domain);
        Assert.Single(cache.ReadSparse(1001).Placement.Strays.Density);
    }

    [Theory]
    [InlineData(0, 1)]
    [InlineData(3, 1)]
    [InlineData(3, 3)]
    public void An_export_gets_the_strays_back_and_is_read_without_them(int drift, int upscale)
    {
        SmokeCache cache = Cache("in", drift, frame => [Plume(frame), .. StrayVoxels(frame, side: 3)]);
        foreach (int frame in cache.Frames)
            Export(cache, frame, upscale);

        foreach (string name in (string[])["density", "flames", "temperature"])
        {
            var expected =
                from voxel in Stored(folder["in/a.1003.vdb"], name, except: Middle)
                from cell in Cells(new Box(voxel.Key * upscale, new Int3(upscale)))
                select (cell, voxel.Value);
            Assert.Equal(expected.ToDictionary(), Far(name));
            Assert.Equal(2 * 27 * upscale * upscale * upscale, Far(name).Count);
        }
        Assert.Equal(Far("density").ToDictionary(each => each.Key, _ => 1f), Far("Cd", component: 2));

        var again = SmokeCache.Open(folder["out"], AllFields);
        Assert.Equal(cache.Domain.Size * upscale, again.Domain.Size);
        Assert.Single(again.Notes, IsAboutStrays);
        Assert.Equal(Far("density").Count, again.Read(1003).Placement.Strays.Density.Count);

        Dictionary<Int3, float> Far(string name, int component = 0) =>
            Stored(folder["out/a.1003.vdb"], name, component, Middle);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(0.5f)]
    [InlineData(3)]
    public void Two_fluids_strays_keep_their_mass_and_place_on_a_common_grid(float voxel)
    {
        Placement a = Cache("a", 0, frame => [Plume(frame), Speck]).Read(1002).Placement;
        Placement b = a.Moved(System.Numerics.Matrix4x4.CreateTranslation(300, 0, 0));
        Placement grid = a.Regridded(a.Domain, System.Numerics.Matrix4x4.CreateScale(voxel));

        StrayVoxels both = grid.WithStraysOf(b).Strays;

        Assert.Equal(2 * a.Strays.Density.Single().Value, both.Density.Sum(v => v.Value) * Math.Pow(voxel, 3), 1e-4);
        Assert.Equal(both.Density.Select(v => v.Index), both.Fields["temperature"].Select(v => v.Index));
        Assert.Equal(Speck.Min.X + 150, both.Density.Average(v => v.Index.X) * voxel, voxel / 2);
        Assert.Empty(b.Emptied().Strays.Density);
    }

    [Fact]
    public void A_turned_frames_copied_grids_follow_it_and_its_velocity_turns_too()
    {
        SmokeFrame frame = Cache("in", 0, number => [Plume(number)]).ReadSparse(1002);
        Placement turned = frame.Placement.Moved(System.Numerics.Matrix4x4.CreateRotationZ(MathF.PI / 2));

        SmokeWriter.WriteVdb(folder["out.vdb"], turned, frame.Region, frame.Density.Span, [], new(), 1);

        Assert.All(GridFile.List(folder["out.vdb"]), grid => Assert.Equal(1, grid.Transform!.Value.X.Y, 1e-6));
        Dictionary<Int3, float> x = Stored(folder["in/a.1002.vdb"], "v", 0), y = Stored(folder["out.vdb"], "v", 1);
        Assert.All(x, voxel => Assert.Equal(voxel.Value, y[voxel.Key], 1e-5));
    }

    [Fact]
    public void A_resampled_stray_keeps_its_mass()
    {
        SmokeCache cache = Cache("in", 0.4, frame => [Plume(frame), Speck]);
        Export(cache, 1002, 1);
        float mass = Stored(folder["out/a.1002.vdb"], "density", except: Middle).Values.Sum();
        Assert.Equal(Stored(folder["in/a.1002.vdb"], "density")[Speck.Min], mass, 1e-5);
    }

    [Theory]
    [InlineData(2000, 8)]
    [InlineData(100, 1)]
    public void A_distant_puff_or_a_near_speck_is_no_stray(int distance, int side)
    {
        var other = new Box(new(distance, 0, 0), new Int3(side));
        SmokeCache cache = Cache("in", 0, frame => frame == 1002 ? [Plume(frame), other] : [Plume(frame)]);
        Assert.Equal(Plume(1003).Union(other), cache.Domain);
        Assert.DoesNotContain(cache.Notes, IsAboutStrays);
    }

    [Fact]
    public void The_first_voxel_of_a_distant_puff_is_no_stray()
    {
        SmokeCache cache = Cache("in", 0, frame => [Plume(frame), Speck.Grow(frame == 1003 ? 5 : 0)]);
        Assert.Equal(Speck.Min.Z - 4, cache.ReadSparse(1001).Box.Min.Z);
        Assert.DoesNotContain(cache.Notes, IsAboutStrays);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void A_sequence_of_a_few_voxels_keeps_them_all(int side)
    {
        var few = new Box(default, new Int3(side));
        Assert.Equal(few.Union(Speck), Cache("in", 0, _ => [few, Speck]).Domain);
    }

    [Fact]
    public void A_frame_of_only_a_stray_is_empty_and_exports_the_stray()
    {
        SmokeCache clean = Cache("clean", 3, frame => frame == 1001 ? [] : [Plume(frame)]);
        SmokeCache dirty = Cache("dirty", 3, frame => [frame == 1001 ? Speck : Plume(frame)]);
        Assert.Equal(clean.Domain, dirty.Domain);
        AssertSame(clean.Read(1001, withVelocity: false), dirty.Read(1001, withVelocity: false));

        Export(dirty, 1001, 1);
        Assert.Equal(Stored(folder["dirty/a.1001.vdb"], "density"), Stored(folder["out/a.1001.vdb"], "density"));
        Assert.Equal(Speck, SmokeCache.Open(folder["out"], new()).Domain);
        Export(dirty, 1003, 1);
        Assert.Equal(Plume(1003).Size, SmokeCache.Open(folder["out"], new()).Domain.Size);
    }

    [Fact]
    public void Opening_reads_few_trees_of_a_long_sequence()
    {
        // Each frame has room for a stray. A tree's topology is far larger than a header.
        Box[] Frame(int number) => [.. Enumerable.Range(0, 40).Select(i => Cube.Shift(new(i * 130, i * number, 0)))];
        foreach (int frame in Enumerable.Range(1, 20))
            Vdb(folder[$"a{frame}.vdb"], Sparse("density", Frame(frame), _ => 1));
        VdbGrid[] grids = [.. Directory.GetFiles(folder.Path).Select(path => VdbFile.Read(path).Grids[0])];
        long one = Allocated(() => grids[0].WithTree((tree, _) => tree.ActiveBounds));
        long all = Allocated(() => Assert.Empty(StraySearch.Bodies([.. grids.Select(g => (g, Affine.Identity))])));
        Assert.InRange(all, one, 5 * one);
    }

    [Fact]
    public void Stated_bounds_do_not_outlast_a_change_to_the_grid()
    {
        Vdb(folder["a.vdb"], Constant(1) with
        {
            Annotate = metadata =>
            {
                metadata.Set(VdbGrid.BodyKey, new Box(default, new Int3(4)));
                metadata.Set(VdbGrid.BodyCountKey, 65L);
            },
        });
        Assert.Equal(Cube, SmokeCache.Open(folder.Path, new()).Domain);
    }

    private static bool IsAboutStrays(string note) => note.StartsWith("Stray voxels", StringComparison.Ordinal);

    /// <summary>It grows along Z.</summary>
    private static Box Plume(int frame) => new(new(-9, 3, 5), new(30, 30, 30 * (frame - 1000)));

    private static Box[] StrayVoxels(int frame, int side) =>
        new Box[] { Speck with { Size = new Int3(side) }, new(new(900, -2, 7), new Int3(side)) }[..(frame - 1001)];

    private static void AssertSame(SmokeFrame expected, SmokeFrame actual)
    {
        Assert.Equal(expected.Region.Blocks, actual.Region.Blocks);
        Assert.Equal(expected.Density.Span, actual.Density.Span);
        Assert.Equal(expected.Velocity?.ToArray(), actual.Velocity?.ToArray());
        Assert.Equal(expected.VelocityKnown, actual.VelocityKnown);
        Assert.Equal(expected.Fields.Select(f => f.Values.ToArray()), actual.Fields.Select(f => f.Values.ToArray()));
        Assert.Equal(expected.Placement.IndexToWorld, actual.Placement.IndexToWorld);
        Assert.Empty(actual.Warnings);
    }

    /// <summary>Frames 1001 to 1003, whose origin moves along X by some voxels in each.</summary>
    private SmokeCache Cache(string name, double drift, Func<int, Box[]> boxes)
    {
        static Func<Int3, double> Noise(int seed) => cell => 2 + Math.Sin(seed + cell.X + 2 * cell.Y + 3 * cell.Z);
        foreach (int frame in Enumerable.Range(1001, 3))
        {
            Grid[] grids =
            [
                Sparse("density", boxes(frame), Noise(0)), Sparse("flames", boxes(frame), Noise(1)),
                Sparse("temperature", boxes(frame), Noise(2)),
                Sparse("v", boxes(frame).DefaultIfEmpty(Cube), Noise(3), Noise(4), Noise(5)),
            ];
            Affine transform = Affine.Translation(new(drift * (frame - 1001), 0, 0));
            Vdb(folder[$"{name}/a.{frame}.vdb"], [.. grids.Select(grid => grid with { Transform = transform })]);
        }
        return SmokeCache.Open(folder[name], AllFields);
    }

    /// <summary>Writes a frame with each voxel repeated, and with a colour.</summary>
    private void Export(SmokeCache cache, int number, int upscale)
    {
        SmokeFrame frame = cache.ReadSparse(number);
        Box box = Assert.Single(frame.Region.Blocks);
        Region fine = frame.Region.Refined(new Int3(upscale));
        float[] Repeated(ReadOnlyMemory<float> values) => Fill(fine.Bounds, cell =>
        {
            var (x, y, z) = cell - fine.Bounds.Min;
            return values.Span[(z / upscale * box.Size.Y + y / upscale) * box.Size.X + x / upscale];
        });
        SmokeField[] fields =
        [
            .. frame.Fields.Select(field => new SmokeField(cache.FieldNames[field.Name], Repeated(field.Values), true)),
            new("Cd", new float[3 * fine.Count], IsAmount: false),
        ];
        SmokeWriter.WriteVdb(
            folder[$"out/a.{number}.vdb"], frame.Placement, fine, Repeated(frame.Density), fields, new(), upscale);
    }
}
