using System.Globalization;
using System.Text;
using static Lnst.Formats.Tests.TestFiles;

namespace Lnst.Formats.Tests;

public sealed class ParticleFileTests : IDisposable
{
    /// <summary>What Samples/version1.lnstp holds.</summary>
    internal static readonly PointCloud Points = new(
        [0.5f, 1, -2, 3, 4, 5],
        [
            new("id", 1, new[] { -1L, (1L << 40) + 3 }),
            new("v", 3, new[] { 1f, 2, 3, 4, 5, 6 }),
            new("uv", 2, new[] { 0.1f, 0.2f, 0.3f, 0.4f }),
            new("phase", 1, new[] { 7, -8 }),
            new("name", 1, new[] { "größe", "" }),
        ]);

    private static readonly Dictionary<string, Func<string, byte[]>> Savers = new()
    {
        ["plain"] = Encoding.UTF8.GetBytes,
        ["CRLF"] = text => Encoding.UTF8.GetBytes(text.ReplaceLineEndings("\r\n")),
        ["CR"] = text => Encoding.UTF8.GetBytes(text.ReplaceLineEndings("\r")),
        ["BOM"] = text => Encoding.UTF8.GetBytes("\uFEFF" + text),
        ["UTF-16"] = text => Encoding.Unicode.GetBytes("\uFEFF" + text),
        ["UTF-16BE without BOM"] = Encoding.BigEndianUnicode.GetBytes,
        ["Latin-1"] = Encoding.Latin1.GetBytes,
        ["blank lines and spaces"] = text => Encoding.UTF8.GetBytes("\n" + text.ReplaceLineEndings(" \t\n\n")),
        ["no final newline"] = text => Encoding.UTF8.GetBytes(text.TrimEnd()),
        ["gzip"] = text => Gzip(Encoding.UTF8.GetBytes(text)),
    };

    private readonly ScratchFolder folder = new();

    public static TheoryData<ParticleFormat> Formats => [.. Enum.GetValues<ParticleFormat>()];

    public static TheoryData<string> TextFormats => [.. TextSamples.ByExtension.Keys];

    public void Dispose() => folder.Dispose();

    [Theory]
    [MemberData(nameof(Formats))]
    public void A_cut_file_is_found_by_the_check_wherever_it_lies_in_a_growing_sequence(ParticleFormat format)
    {
        var random = new Random(1);
        int[] frames = [1, 2, 3, 4];
        string PathOf(int frame) => folder[$"p{frame}{ParticleWriter.Extension(format)}"];
        foreach (int frame in frames)
        {
            float[] positions = [.. Enumerable.Range(0, 3 * (1000 + 10 * frame)).Select(_ => random.NextSingle())];
            ParticleWriter.Write(PathOf(frame), new PointCloud(positions, []), format);
        }

        var cache = ParticleCache.Open(folder.Path, new());
        foreach (int cut in frames)
        {
            byte[] whole = File.ReadAllBytes(PathOf(cut));
            File.WriteAllBytes(PathOf(cut), whole[..(whole.Length * 9 / 10)]);

            Assert.Equal(PathOf(cut), Assert.Throws<InvalidFileException>(() => cache.Check(cut)).Path);
            Assert.All(frames.Except([cut]), cache.Check);
            File.WriteAllBytes(PathOf(cut), whole);
        }
    }

    [Theory]
    [MemberData(nameof(Formats))]
    public void Ids_and_attributes_come_back_whatever_the_file_is_called(ParticleFormat format)
    {
        ParticleWriter.Write(folder["a.dat"], Points, format);
        ParticleFrame frame = ReadParticles(folder.Path);
        bool keepsText = format is ParticleFormat.Bgeo or ParticleFormat.Cache;
        AssertSame(Points with { Attributes = [.. Points.Attributes.SkipLast(keepsText ? 0 : 1)] }, frame.Points);
        Assert.Equal(Points.Find("id")!.Values, frame.Ids);
        Assert.Equal(Points.Find("v")!.Values, frame.Velocity);
    }

    [Theory]
    [MemberData(nameof(Formats))]
    public void A_frame_may_have_no_particles(ParticleFormat format)
    {
        ParticleWriter.Write(folder["a1.dat"], Points.Select([]), format);
        ParticleWriter.Write(folder["a2.dat"], Points, format);
        var cache = ParticleCache.Open(folder.Path, new() { IdAttribute = "id" });
        Assert.Equal([0, 2], cache.Frames.Select(frame => cache.Read(frame).Points.Count));
    }

    [Fact]
    public void Our_bgeo_is_byte_for_byte_what_SPlisHSPlasH_writes()
    {
        string path = Repository.Corpus("sph-dambreak-3d/ParticleData_Fluid_36.bgeo");
        ParticleWriter.Write(folder["a.bgeo"], PointFile.Read(path), ParticleFormat.Bgeo);
        using ByteReader original = FileContent.Open(path);
        Assert.Equal(original.Take(original.Length).ToArray(), File.ReadAllBytes(folder["a.bgeo"]));
    }

    [Fact]
    public void Version_1_of_the_cache_stays_readable() => AssertSame(Points, PointFile.Read(Sample("version1.lnstp")));

    [Fact]
    public void A_newer_cache_asks_for_an_update()
    {
        byte[] bytes = File.ReadAllBytes(Sample("version1.lnstp"));
        bytes[7] = 2;
        Assert.Contains("version 2. Update Lnst", Refusal(() => ReadParticles(folder.Save("a.lnstp", bytes))));
    }

    [Fact]
    public void Vdb_points_are_read_through_every_codec()
    {
        PointCloud points = PointFile.Read(Sample("openvdb-stream.vdb"));
        int at = Array.IndexOf((long[])points.Find("id")!.Values, (1L << 40) + 137);
        Assert.Equal(200, points.Count);
        Assert.InRange((points.Positions.GetPoint(at) - new Double3(6.85, 1, 2)).Length, 0, 0.004);
        Assert.Equal(new Double3(137, -2, 0.5), ((float[])points.Find("v")!.Values).GetPoint(at));
        Assert.InRange((((float[])points.Find("N")!.Values).GetPoint(at) - new Double3(0.6, 0, -0.8)).Length, 0, 0.05);
        Assert.Equal(0.25f, points.Find("pscale")!.Values.GetValue(at));
        Assert.Equal("water", points.Find("name")!.Values.GetValue(at));
    }

    [Theory]
    [MemberData(nameof(TextFormats))]
    public void Text_is_read_however_it_was_saved_in_a_German_locale(string format)
    {
        var german = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        (german.NumberFormat.NumberDecimalSeparator, german.NumberFormat.NumberGroupSeparator) = (",", ".");
        CultureInfo.CurrentCulture = german;
        Assert.All(Savers, saver =>
        {
            string path = folder.Save("a." + format, saver.Value(TextSamples.ByExtension[format]));
            ParticleFrame frame = ReadParticles(path);
            Assert.Equal(TextSamples.Positions, frame.Points.Positions);
            Assert.Equal(TextSamples.Velocity, frame.Velocity);
            Assert.Equal(TextSamples.Ids, frame.Ids);
            Assert.Contains("1.75, 0.645, 1.5", FileSummary.Read(path).ToText());
        });
    }

    [Theory]
    [MemberData(nameof(TextFormats))]
    public void A_decimal_comma_or_a_lost_number_is_refused_rather_than_misread(string format)
    {
        foreach (string damage in (string[])["1,25", "", "1.25 1.25"])
        {
            string path = folder.Save("a." + format, TextSamples.ByExtension[format].Replace("1.25", damage));
            Assert.StartsWith(path, Refusal(() => ReadParticles(path)));
        }
    }

    [Theory]
    [InlineData("nan")]
    [InlineData("-nan(ind)")]
    [InlineData("-inf")]
    [InlineData("1.#INF00")]
    public void Particles_that_blew_up_are_left_out_with_a_warning(string spelling)
    {
        string text = TextSamples.ByExtension["ply"].Replace("1.25", spelling);
        ParticleFrame frame = ReadParticles(folder.Save("a.ply", text));
        Assert.Equal([9L], frame.Ids!);
        Assert.StartsWith("1 particles with NaN", Assert.Single(frame.Warnings));
    }

    [Fact]
    public void Ids_that_are_all_zero_are_not_used()
    {
        ParticleWriter.Write(folder["a.bgeo"], Points with { Attributes = [new("id", 1, new int[2])] }, default);
        ParticleFrame frame = ReadParticles(folder.Path);
        Assert.Null(frame.Ids);
        Assert.Contains("repeat", Assert.Single(frame.Warnings));
    }

    [Fact]
    public void Attributes_can_be_named_and_a_wrong_name_gets_the_list()
    {
        string path = Sample("version1.lnstp");
        Assert.Equal([7L, -8], ReadParticles(path, new() { IdAttribute = "phase" }).Ids!);
        Assert.Contains("'id' (1), 'v' (3)", Refusal(() => ReadParticles(path, new() { VelocityAttribute = "speed" })));
    }

    [Fact]
    public void NumPy_points_may_be_2D()
    {
        byte[] xy = Npy("4, 2", 0, 0, 1, 0, 0, 1, 2, 2);
        folder.Save("a.npz", Npz(("v", Npy("4, 2", new float[8])), ("p", xy), ("id", Npy("4,", 3, 2, 1, 0))));
        Assert.Equal(FluidKind.Liquid, FluidProbe.KindOf(folder.Path));
        Assert.Equal(2, ParticleCache.Open(folder.Path, new()).FlatAxis);
        ParticleFrame frame = ReadParticles(folder.Path);
        Assert.Equal([0, 0, 0, 1, 0, 0, 0, 1, 0, 2, 2, 0], frame.Points.Positions);
        Assert.Equal([3L, 2, 1, 0], frame.Ids!);
        Assert.Equal(new float[12], frame.Velocity);
    }

    [Theory]
    [InlineData("sph-dambreak-2d", 2)]
    [InlineData("sph-dambreak-3d", null)]
    public void A_2D_run_stored_in_3D_is_noticed(string name, int? flatAxis) =>
        Assert.Equal(flatAxis, ParticleCache.Open(Repository.Corpus(name), new()).FlatAxis);

    [Fact]
    public void Vtk_text_arrays_and_metadata_are_read_past()
    {
        const string Field = "FIELD f 2\nmy%20name 1 2 string\na%20b\n\nMETADATA\nINFORMATION 0\n\nage 1 2 int\n3 4\n";
        PointCloud points = PointFile.Read(folder.Save("a.vtk", TextSamples.ByExtension["vtk"] + Field));
        Assert.Equal(["a b", ""], (string[])points.Find("my name")!.Values);
        Assert.Equal([3, 4], (int[])points.Find("age")!.Values);
    }

    [Fact]
    public void Houdini_volumes_are_not_mistaken_for_particles()
    {
        string text = TextSamples.ByExtension["geo"].Replace(
            "\"info\"", """ "primitivecount", 2, "primitives", [[["type", "Volume"], []]], "info" """);
        Assert.Contains("Convert VDB", Refusal(() => ReadParticles(folder.Save("a.geo", text))));
    }

    private static void AssertSame(PointCloud expected, PointCloud actual)
    {
        Assert.Equal(expected.Positions, actual.Positions);
        Assert.Equal(
            expected.Attributes.Select(a => (a.Name, a.Components)),
            actual.Attributes.Select(a => (a.Name, a.Components)));
        Assert.Equal(expected.Attributes.Select(a => a.Values), actual.Attributes.Select(a => a.Values));
    }
}
