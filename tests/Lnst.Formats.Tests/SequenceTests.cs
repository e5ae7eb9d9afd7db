using static Lnst.Formats.Tests.TestFiles;

namespace Lnst.Formats.Tests;

public sealed class SequenceTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("shot010_v002.1001.vdb shot010_v002.1002.vdb", 1001, 1002)]
    [InlineData("s_9.vdb s_10.vdb s_100.vdb", 9, 10, 100)]
    [InlineData("s.-002.vdb s.-001.vdb s.0000.vdb s.0001.vdb", -2, -1, 0, 1)]
    [InlineData("s-001.vdb s0000.vdb s0001.vdb", -1, 0, 1)]
    [InlineData("smoke-001.vdb smoke-002.vdb", 1, 2)]
    [InlineData("s_0007_v002.vdb s_0008_v002.vdb", 7, 8)]
    [InlineData("s_0007_256.vdb s_0008_256.vdb", 7, 8)]
    [InlineData("A1.VDB A2.vdb", 1, 2)]
    [InlineData("3.vdb 4.vdb", 3, 4)]
    [InlineData("größe_2d.5.data größe_2d.6.data", 5, 6)]
    [InlineData("still.vdb", 1)]
    public void Frames_are_found_from_the_folder_and_from_any_file(string names, params int[] frames)
    {
        string[] files =
            [.. names.Split(' ').Select((name, i) => Vdb(folder[$"my über sim/{name}"], Constant(i + 1)))];
        folder.Save("my über sim/notes 1.txt", "hello");
        folder.Save("my über sim/._" + names.Split(' ')[0], "from a Mac");
        foreach (string input in files.Append(folder["my über sim"]))
        {
            var cache = SmokeCache.Open(input, new());
            Assert.Equal(frames, cache.Frames);
            Assert.Equal(
                Enumerable.Range(1, frames.Length), frames.Select(frame => (int)cache.Read(frame).Density.Span[0]));
        }
    }

    [Theory]
    [InlineData("a_v1.####.vdb")]
    [InlineData("a_v1.%04d.vdb")]
    [InlineData("a_v1.%d.vdb")]
    [InlineData("a_v1.$F4.vdb")]
    [InlineData("a_v1.${F4}.VDB")]
    [InlineData("a_v1.0002.vdb")]
    public void One_of_several_sequences_can_be_named(string pattern)
    {
        Write("a_v1.0001.vdb", "a_v1.0002.vdb", "a_v2.0002.vdb", "a_v2.0003.vdb");
        Assert.Equal([1, 2], SmokeCache.Open(folder[pattern], new()).Frames);
    }

    [Fact]
    public void Several_sequences_are_listed_rather_than_guessed_at()
    {
        Write("a.01.vdb", "a.02.vdb", "b.01.vdb", "b.02.vdb");
        Assert.Contains("a.##.vdb, b.##.vdb", Refusal(() => ReadSmoke(folder.Path)));
        Assert.Contains("a.##.vdb, b.##.vdb", Refusal(() => ReadSmoke(folder["c.##.vdb"])));
    }

    [Fact]
    public void Two_files_for_one_frame_need_a_pattern()
    {
        Vdb(folder["a.7.vdb"], Constant(1));
        Vdb(folder["a.0007.vdb"], Constant(2));
        Assert.Contains("both frame 7", Refusal(() => ReadSmoke(folder.Path)));
        Assert.Equal(2, ReadSmoke(folder["a.####.vdb"]).Density.Span[0]);
        Assert.Equal(1, ReadSmoke(folder["a.#.vdb"]).Density.Span[0]);
    }

    [Fact]
    public void An_item_of_a_pack_is_no_frame()
    {
        Write("cloud_01_variant_0000.vdb", "cloud_02_variant_0000.vdb");
        var cache = SmokeCache.Open(folder["cloud_02_variant_0000.vdb"], new());
        Assert.Equal([folder["cloud_02_variant_0000.vdb"]], cache.Files);
        Assert.Contains("2 sequences", Refusal(() => ReadSmoke(folder.Path)));
    }

    [Fact]
    public void One_file_can_be_taken_alone()
    {
        Write("cloud_01.vdb", "cloud_02.vdb");
        var alone = new SmokeOptions { SingleFile = true };
        Assert.Equal([2], SmokeCache.Open(folder["cloud_02.vdb"], alone).Frames);
        Assert.Contains("this is a folder", Refusal(() => ReadSmoke(folder.Path, alone)));
        Assert.Contains("this is a pattern", Refusal(() => ReadSmoke(folder["cloud_##.vdb"], alone)));
    }

    [Theory]
    [InlineData("s.1.0.vdb s.1.5.vdb s.2.0.vdb", "s.#.0.vdb")]
    [InlineData("s.1.vdb s.1.25.vdb s.1.5.vdb s.1.75.vdb s.2.vdb", "s.#.vdb")]
    [InlineData("s_0001.000.vdb s_0001.333.vdb s_0001.667.vdb s_0002.000.vdb", "s_####.000.vdb")]
    public void Subframes_are_refused_with_the_pattern_of_the_whole_frames(string names, string pattern)
    {
        Write(names.Split(' '));
        Assert.All(names.Split(' ').Append(""), input => Assert.Contains(
            $"subframes are not read. Give the pattern '{folder[pattern]}'", Refusal(() => ReadSmoke(folder[input]))));
        Assert.Equal([1, 2], SmokeCache.Open(folder[pattern], new()).Frames);
    }

    [Fact]
    public void Wedges_are_no_subframes()
    {
        Write("s.1.0000.vdb", "s.1.0001.vdb", "s.2.0000.vdb", "s.2.0001.vdb");
        Assert.Equal([0, 1], SmokeCache.Open(folder["s.2.0001.vdb"], new()).Frames);
    }

    [Theory]
    [InlineData("nvdb", "NanoVDB0", "NanoVDB.*nanovdb_convert")]
    [InlineData("vdb", "NanoVDB2", "NanoVDB.*nanovdb_convert")]
    [InlineData("abc", "Ogawa", "Alembic.*Houdini")]
    [InlineData("usdc", "PXR-USDC", "USD.*Convert")]
    [InlineData("FFP3", "1234", "FLIP Fluids.*export")]
    public void A_format_that_is_not_read_is_named_with_a_way_to_convert_it(string extension, string head, string said)
    {
        folder.Save($"s.0001.{extension}", head);
        string file = folder.Save($"s.0002.{extension}", head);
        Func<string, object>[] openers = [path => FluidProbe.KindOf(path), path => ReadSmoke(path), ReadAsParticles];
        static object ReadAsParticles(string path) => ReadParticles(path);

        Assert.All(openers.Append(FileSummary.Read), open =>
            Assert.Matches($"0002.{extension}: it is .*{said}", Refusal(() => open(file))));
        Assert.All(openers, open => Assert.Matches(said, Refusal(() => open(folder.Path))));
        Assert.All(openers, open => Assert.Matches(said, Refusal(() => open(folder[$"s.####.{extension}"]))));
    }

    [Fact]
    public void Missing_frames_are_reported()
    {
        Write("a1.vdb", "a3.vdb", "a7.vdb");
        var cache = SmokeCache.Open(folder.Path, new());
        Assert.Contains("Missing frames: 2, 4 to 6.", cache.Notes);
        Assert.Contains("no frame 2", Refusal(() => cache.Read(2)));
    }

    [Theory]
    [InlineData(0, "empty")]
    [InlineData(40, "truncated")]
    [InlineData(9000, "truncated")]
    public void A_cut_file_costs_only_its_own_frame(int length, string cause)
    {
        Write("a1.vdb", "a2.vdb", "a3.vdb");
        folder.Save("a2.vdb", File.ReadAllBytes(folder["a2.vdb"])[..length]);
        var cache = SmokeCache.Open(folder.Path, new());
        Assert.Contains(cache.Notes, note => note.StartsWith("Frame 2 cannot be read", StringComparison.Ordinal));
        Assert.Matches($"a2.vdb: .*{cause}", Refusal(() => cache.Read(2)));
        Assert.Throws<InvalidFileException>(() => cache.Check(2));
        Assert.Equal(Cube.Count, cache.Read(3).Mass());
    }

    [Fact]
    public void Empty_first_frames_are_small_boxes_of_zeros()
    {
        Vdb(folder["a1.vdb"]);
        Vdb(folder["a2.vdb"], Constant(0) with { Transform = Affine.Scale(new Double3(7)) });
        Vdb(folder["a3.vdb"], Constant(1) with { Box = Cube.Shift(new Int3(100)) });
        var cache = SmokeCache.Open(folder.Path, new());
        Assert.Equal(Cube.Shift(new Int3(100)), cache.Domain);
        Assert.All([cache.Read(1), cache.Read(2)], frame =>
        {
            Assert.True(cache.Domain.Contains(frame.Box) && !frame.Box.IsEmpty);
            Assert.Equal(new float[frame.Box.Count], frame.Density.ToArray());
            Assert.Equal(cache.Read(3).Placement.IndexToWorld, frame.Placement.IndexToWorld);
        });
    }

    [Theory]
    [InlineData(3, 0.1, 1e-6)]
    [InlineData(2.4, 0.1, 0.02)]
    [InlineData(0, 0.08, 0.03)]
    public void Still_smoke_stays_still_when_its_grid_changes(double cellsMoved, double voxel, double tolerance)
    {
        var box = new Box(new Int3(-20), new Int3(44));
        Affine[] transforms =
        [
            Affine.Scale(new Double3(0.1)),
            Affine.Scale(new Double3(voxel)) with { Origin = new(0.1 * cellsMoved, 0, -0.1 * cellsMoved) },
        ];
        static double Blob(Double3 at) => Math.Pow(Math.Max(0, 1 - at.Dot(at)), 2);
        foreach (var (i, map) in transforms.Index())
            Vdb(folder[$"a{i}.vdb"], new Grid("density", box, Fill(box, c => Blob(map.Point(c)))) { Transform = map });

        var cache = SmokeCache.Open(folder.Path, new());
        SmokeFrame first = cache.Read(0), second = cache.Read(1);
        Assert.All(Cells(first.Box), cell => Assert.Equal(first.At(cell), second.At(cell), tolerance));
        Assert.Equal(0, second.Placement.IndexToWorld.Translation.Length(), 1e-6);
    }

    [Theory]
    [InlineData("d/001.npy", "v/001.npy", "")]
    [InlineData("d/001.npy", "v/001.npy", "d")]
    [InlineData("sim_density_1.npy", "sim_vel_1.npy", "")]
    [InlineData("density/density_1.npy", "velocity/velocity_1.npy", "density")]
    public void Velocity_is_found_beside_the_density(string density, string velocity, string input)
    {
        folder.Save(density, Npy("4, 4, 4", [.. Enumerable.Repeat(1f, 64)]));
        folder.Save(velocity, Npy("4, 4, 4, 3", [.. Enumerable.Range(0, 192).Select(i => i % 3 + 1f)]));
        Assert.Equal(3, ReadSmoke(folder[input]).VelocityAt(new Int3(1), 2));
    }

    [Fact]
    public void Missing_velocity_is_said_plainly()
    {
        Write("d/1.vdb", "d/2.vdb");
        var still = SmokeCache.Open(folder.Path, new());
        Assert.False(still.HasVelocity);
        Assert.Contains(still.Notes, note => note.StartsWith("There is no velocity", StringComparison.Ordinal));
        Assert.Contains("It holds 'density'", Refusal(() => ReadSmoke(folder.Path, new() { VelocityGrid = "wind" })));

        Vdb(folder["wind/w2.vdb"], new Grid("any", Cube, [.. Enumerable.Repeat(1f, 3 * (int)Cube.Count)]));
        var partial = SmokeCache.Open(folder.Path, new() { VelocityPath = folder["wind"] });
        Assert.NotNull(partial.Read(2).Velocity);
        Assert.Null(partial.Read(1).Velocity);
        Assert.Contains("no velocity for this frame", Assert.Single(partial.Read(1).Warnings));
    }

    [Theory]
    [InlineData("nothing.vdb", "no such file")]
    [InlineData("no/such/a.####.vdb", "no file matches")]
    [InlineData("", "holds no fluid cache")]
    [InlineData("notes.txt", "damaged, or not")]
    [InlineData("lfs/a.vdb", "git lfs pull")]
    public void What_is_no_cache_is_refused_by_every_opener(string input, string cause)
    {
        folder.Save("notes.txt", "hello");
        folder.Save("lfs/a.vdb", "version https://git-lfs.github.com/spec/v1\n");
        Assert.Contains(cause, Refusal(() => FluidProbe.KindOf(folder[input])));
        Assert.Contains(cause, Refusal(() => ReadSmoke(folder[input])));
        Assert.Contains(cause, Refusal(() => ReadParticles(folder[input])));
    }

    private void Write(params string[] names) => Array.ForEach(names, name => Vdb(folder[name], Constant(1)));
}
