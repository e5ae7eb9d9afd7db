using System.Globalization;
using System.Text;
using static Lnst.Formats.Tests.TestFiles;

namespace Lnst.Formats.Tests;

/// <summary>Damaged files must be read or refused with our one error. LNST_MUTATIONS raises the number tried.</summary>
public sealed class MutationTests : IDisposable
{
    private static readonly int Rounds =
        int.Parse(Environment.GetEnvironmentVariable("LNST_MUTATIONS") ?? "120", CultureInfo.InvariantCulture);

    private static readonly int[] EdgeNumbers = [0, 1, -1, 255, 65535, 1 << 20, 1 << 27, int.MaxValue, int.MinValue];

    private static readonly string[] EdgeWords =
        ["-1", "0", "99999999", "99999999999999999999", "1e999", "nan", "[", "]", "[]", "\"\"", "null", "\n", " ", "<"];

    private readonly ScratchFolder folder = new();

    public static TheoryData<string> TextFormats => [.. TextSamples.ByExtension.Keys];

    public static TheoryData<ParticleFormat> Formats => [.. Enum.GetValues<ParticleFormat>()];

    public void Dispose() => folder.Dispose();

    [Theory]
    [MemberData(nameof(TextFormats))]
    public void Text_files(string format) => Mutate(folder.Save("a." + format, TextSamples.ByExtension[format]));

    [Theory]
    [MemberData(nameof(Formats))]
    public void Our_own_particles(ParticleFormat format)
    {
        ParticleWriter.Write(folder["a"], ParticleFileTests.Points, format);
        Mutate(folder["a"]);
    }

    [Fact]
    public void Our_own_volumes() => Mutate(Vdb(
        folder["a.vdb"],
        new Grid("density", Cube, Fill(Cube, cell => cell.X * 0.1)),
        new Grid("vel", new Box(default, new Int3(2)), [.. Enumerable.Repeat(1f, 24)])));

    [Fact]
    public void A_vdb_stream() => Mutate(folder.Save("a.vdb", File.ReadAllBytes(Sample("openvdb-stream.vdb"))));

    [Fact]
    public void NumPy_arrays()
    {
        Mutate(folder.Save("a.npy", Npy("2, 2, 4", Fill(new Box(default, new(4, 2, 2)), cell => cell.X))));
        Mutate(folder.Save("b.npz", Npz(("d", Npy("2, 4", new float[8])), ("v", Npy("2, 4, 2", new float[16])))));
        Mutate(folder.Save("c.npz", Npz(("p", Npy("2, 3", new float[6])), ("id", Npy("2,", 1, 2)))));
    }

    [Theory]
    [InlineData("vdb-variety/active-tiles-half.vdb")]
    [InlineData("vdb-variety/inactive-values.vdb")]
    [InlineData("vdb-variety/instanced.vdb")]
    [InlineData("vdb-houdini/fog-sphere.vdb")]
    [InlineData("vdb-houdini/points.vdb")]
    [InlineData("numpy/density-fortran.npy")]
    [InlineData("numpy/sequence/d/000.npz")]
    [InlineData("houdini-json/simple_partanim_16_5.bgeo")]
    [InlineData("houdini-sc/wfc.bgeo.sc")]
    [InlineData("splishsplash/particle_grid.bgeo")]
    [InlineData("splashsurf/cube_8_particles.vtk")]
    [InlineData("splashsurf/fluid_250_particles.vtu")]
    [InlineData("splashsurf/fluid_encoded_250_particles.vtu")]
    [InlineData("particles-converted/meshio-inline-zlib.vtu")]
    [InlineData("ply/voxelgrid.ply")]
    [InlineData("styles/variants/palette.png")]
    [InlineData("styles/variants/progressive.jpg")]
    [InlineData("styles/variants/lossy.webp")]
    public void Other_programs_files(string name) =>
        Mutate(folder.Save("a" + Path.GetExtension(name), File.ReadAllBytes(Repository.Corpus(name))));

    [Theory]
    [InlineData("rgb-lzw.tif")]
    [InlineData("rgb-tiled-planes.tif")]
    [InlineData("rgb-jpeg.tif")]
    [InlineData("rgb-plain.tga")]
    [InlineData("rgb-rgbe.hdr")]
    [InlineData("rgb-piz.exr")]
    public void Pictures(string name) =>
        Mutate(folder.Save(name, File.ReadAllBytes(TestFiles.Sample($"pictures/{name}"))));

    [Theory]
    [InlineData("blender-smoke-uni", "data/density_0030.uni")]
    [InlineData("blender-smoke-uni", "config/config_0030.uni")]
    [InlineData("blender-liquid-uni", "data/pp_0017.uni")]
    public void Blender_caches(string cache, string name)
    {
        folder.CopyCorpus(cache);
        Mutate(folder[name], input: folder.Path);
    }

    [Fact]
    public void Blosc_chunks_under_every_codec()
    {
        var random = new Random(1);
        byte[] plain = [.. Enumerable.Range(0, 2048).Select(i => (byte)(i / 7))], chunk = new byte[2048];
        chunk = chunk[..Blosc.Compress(plain, 4, chunk)];
        int refused = 0;
        for (int round = 0; round < 10 * Rounds; round++)
        {
            chunk[2] = (byte)(chunk[2] & 31 | round % 5 << 5);
            byte[] damaged = Damage(chunk, random);
            Exception? error = Record.Exception(() => Blosc.Decompress(damaged, plain));
            Assert.True(error is null or InvalidDataException or IOException, $"Round {round}: {error}");
            refused += error is null ? 0 : 1;
        }
        Assert.NotEqual(0, refused);
    }

    private static byte[] Damage(byte[] original, Random random)
    {
        List<byte> bytes = [.. original];
        for (int edits = random.Next(1, 4); edits > 0 && bytes.Count > 0; edits--)
        {
            // Headers are at the start, and much of a VDB is masks of zeros, which tell little when changed.
            int at = random.Next(random.Next(2) == 0 ? Math.Min(bytes.Count, 700) : bytes.Count);
            at = random.Next(2) == 0 ? at : Math.Max(at, bytes.FindIndex(at, value => value != 0));
            byte[] number = BitConverter.GetBytes(EdgeNumbers[random.Next(EdgeNumbers.Length)]);
            (int Removed, byte[] Added) edit = random.Next(8) switch
            {
                0 => (bytes.Count, []),
                1 => (4, number),
                2 => (4, [.. Enumerable.Reverse(number)]),
                3 => (random.Next(8), []),
                4 => (1, Encoding.ASCII.GetBytes(EdgeWords[random.Next(EdgeWords.Length)])),
                5 => (1, [(byte)random.Next(256)]),
                _ => (1, [(byte)(bytes[at] ^ 1 << random.Next(8))]),
            };
            bytes.RemoveRange(at, Math.Min(edit.Removed, bytes.Count - at));
            bytes.InsertRange(at, edit.Added);
        }
        return [.. bytes];
    }

    private static bool Refuses(Action read)
    {
        try
        {
            read();
            return false;
        }
        catch (InvalidFileException)
        {
            return true;
        }
    }

    private void Load(string input)
    {
        if (FluidProbe.KindOf(input) == FluidKind.Liquid)
        {
            var liquid = ParticleCache.Open(input, new());
            liquid.Read(liquid.Frames[^1]);
            return;
        }
        var smoke = SmokeCache.Open(input, new());
        smoke.VelocityScale(smoke.Frames[^1]);
        SmokeFrame frame = smoke.Read(smoke.Frames[^1]);
        Assert.True(
            !frame.Box.IsEmpty && frame.Density.ToArray().Concat(frame.Velocity?.ToArray() ?? []).All(float.IsFinite));
        SmokeWriter.WriteVdb(folder["out/a.vdb"], frame.Placement, frame.Box, frame.Density.Span, new VdbOptions());
    }

    private void Mutate(string path, string? input = null)
    {
        // Damage under a wrapper's checksum would never reach the parser, so most rounds unwrap the file first.
        byte[] wrapped = File.ReadAllBytes(path), unwrapped;
        using (ByteReader reader = FileContent.Open(path))
            unwrapped = reader.Take(reader.Remaining).ToArray();

        int refused = 0;
        for (int seed = 0; seed < Rounds; seed++)
        {
            File.WriteAllBytes(path, Damage(seed % 3 == 0 ? wrapped : unwrapped, new Random(seed)));
            long before = GC.GetAllocatedBytesForCurrentThread();
            Exception? error = Record.Exception(() =>
                refused += Refuses(() => FileSummary.Read(path)) | Refuses(() => Load(input ?? path)) ? 1 : 0);
            long allocated = GC.GetAllocatedBytesForCurrentThread() - before;
            Assert.True(error is null, $"Seed {seed}: {error}");
            Assert.True(allocated < 1L << 30, $"Seed {seed} allocated {allocated} bytes.");
        }
        Assert.NotEqual(0, refused);
    }
}
