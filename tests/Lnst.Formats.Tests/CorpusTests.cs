using System.Text.Json.Nodes;

namespace Lnst.Formats.Tests;

/// <summary>Every entry of the corpus's expected.json, whose values come from other programs' readers.</summary>
public sealed class CorpusTests
{
    [Fact]
    public void Volumes_are_summarised_to_their_values() => ForEach("volume", (path, expected) =>
    {
        JsonArray grids = Summary(path)["grids"]!.AsArray();
        Assert.Equal(expected["grids"]!.AsArray().Count, grids.Count);
        foreach (var (want, got) in expected["grids"]!.AsArray().Zip(grids))
        {
            AssertKeys(want!, got!, 0, "name", "type", "class", "half", "shape", "active_voxels");
            AssertKeys(want!, got!, 1e-9, "sum", "min", "max", "voxel_size", "origin");
            if (want!["type"]!.ToString() != "vec2" && want["shape"]?.AsArray().Count != 2)
                AssertKeys(want, got!, 0, "bbox_min", "bbox_max");
        }
    });

    [Fact]
    public void Volumes_have_their_axes_in_the_right_order() => ForEach("volume", (path, expected) =>
    {
        IEnumerable<StoredGrid> grids = GridFile.List(path).Where(grid => grid.Components > 0)
            .OrderBy(grid => grid.Name, StringComparer.Ordinal);
        foreach (var (want, grid) in expected["grids"]!.AsArray().Zip(grids))
        {
            if (want!["world_of_1_2_3"] is { } world)
                AssertClose(world, JsonNumbers.List(grid.Transform!.Value.Point(new(1, 2, 3))), 1e-9, "world");
            if (want["probe"] is not { } probe || probe["value"]!.ToString() == "Infinity")
                continue;
            double[] index = [.. Numbers(probe["index"]!), 0];
            var cell = new Box(new((int)index[0], (int)index[1], (int)index[2]), new Int3(1));
            Assert.Equal(Numbers(probe["value"]!).Select(value => (float)value), grid.Read(cell).Values.ToArray());
        }
    });

    [Fact]
    public void Scalar_grids_load_as_smoke_with_their_mass() => ForEach("volume", (path, expected) =>
    {
        using var folder = new ScratchFolder();
        string alone = folder.Save("alone" + Path.GetExtension(path), File.ReadAllBytes(path));
        IEnumerable<JsonNode> fog = expected["grids"]!.AsArray().OfType<JsonNode>()
            .Where(grid => grid["type"]!.ToString() == "float" && grid["class"]?.ToString() != "level set");
        foreach (var (number, want) in fog.GroupBy(grid => grid["name"]!.ToString()).SelectMany(same => same.Index()))
        {
            string name = path.EndsWith(".uni", StringComparison.Ordinal) ? "" : $"{want["name"]}[{number}]";
            SmokeFrame frame = TestFiles.ReadSmoke(alone, new SmokeOptions { DensityGrid = name });

            // Infinite and negative values count as empty. Blender's shadow is -1 throughout.
            bool empty = want["min"]?.ToString() == "Infinity" || want["max"]?.ToString() is ['-', ..];
            AssertClose(empty ? 0.0 : want["sum"]!, frame.Mass(), 1e-7, name);
        }
    });

    [Fact]
    public void Particles_are_summarised_to_their_values() => ForEach("particles", (path, expected) =>
    {
        JsonNode summary = Summary(path);
        AssertKeys(expected, summary, 1e-6, "count", "bbox_min", "bbox_max", "centroid", "first_position");
        Assert.Equal(Names(expected), Names(summary));
        foreach (var (name, sums) in expected["attribute_sums"]?.AsObject() ?? [])
            AssertClose(sums!, summary["attribute_sums"]![name]!, 1e-6, name);

        static IEnumerable<string> Names(JsonNode node) => node["attributes"]!.AsArray().Select(n => $"{n}").Order();
    });

    [Fact]
    public void Particles_load_as_liquid_with_their_count() => ForEach("particles", (path, expected) =>
    {
        Assert.Equal(FluidKind.Liquid, FluidProbe.KindOf(path));
        var cache = ParticleCache.Open(path, new ParticleOptions());
        int frame = cache.Frames[cache.Files.ToList().IndexOf(path)];
        Assert.Equal((int)expected["count"]!, cache.Read(frame).Points.Count);
        if (expected["sequence"] is { } sequence)
            Assert.Equal(((int)sequence["first"]!, (int)sequence["frames"]!), (cache.Frames[0], cache.Frames.Count));
    });

    [Fact]
    public void Images_are_read_to_their_values() => ForEach("image", (path, expected) =>
    {
        JsonNode summary = Summary(path);
        AssertKeys(expected, summary, 0, "width", "height");
        var picture = Picture.Read(path);
        IEnumerable<double> corner = Enumerable.Range(0, 3).Select(channel => 255.0 * TestFiles
            .Cells(new Box(default, new(picture.Width / 2, picture.Height / 2, 1)))
            .Average(pixel => picture.Rgba[4 * (pixel.Y * picture.Width + pixel.X) + channel]));
        static bool Near(double a, double b) => Math.Abs(a - b) <= 1;
        Assert.Equal(Numbers(expected["mean_rgb"]!), Numbers(summary["mean_rgb"]!), Near);
        Assert.Equal(Numbers(expected["mean_alpha"]!), Numbers(summary["mean_alpha"]!), Near);
        Assert.Equal(Numbers(expected["mean_rgb_top_left_quarter"]!), corner, Near);
    });

    private static void ForEach(string kind, Action<string, JsonNode> check)
    {
        JsonNode[] entries = [.. JsonNode.Parse(File.ReadAllText(Repository.Corpus("expected.json")))!.AsArray()
            .OfType<JsonNode>().Where(entry => entry["kind"]!.ToString() == kind)];
        Assert.NotEmpty(entries);
        string[] failures = [.. entries.Select(entry => (Name: entry["file"]!.ToString(), Entry: entry))
            .Select(one => (one.Name, Error: Record.Exception(() =>
                check(Path.GetFullPath(Repository.Corpus(one.Name)), one.Entry))))
            .Where(one => one.Error is not null).Select(one => $"{one.Name}: {one.Error!.Message}")];
        Assert.True(failures.Length == 0, string.Join('\n', failures));
    }

    private static JsonNode Summary(string path) => JsonNode.Parse(FileSummary.Read(path).ToJson())!;

    private static double[] Numbers(JsonNode node) =>
        node is JsonArray items ? [.. items.Select(item => (double)item!)] : [(double)node];

    private static void AssertKeys(JsonNode expected, JsonNode actual, double tolerance, params string[] keys)
    {
        foreach (string key in keys.Where(key => expected[key] is not null))
            AssertClose(expected[key]!, actual[key], tolerance, key);
    }

    private static void AssertClose(JsonNode expected, JsonNode? actual, double tolerance, string key)
    {
        string message = $"{key} should be {expected.ToJsonString()} but is {actual?.ToJsonString()}";
        Assert.True(actual is not null, message);
        if (JsonNode.DeepEquals(expected, actual))
            return;
        double[] want = Numbers(expected), got = Numbers(actual);
        double scale = Math.Max(1, want.Max(Math.Abs));
        Assert.True(want.Length == got.Length, message);
        Assert.True(want.Zip(got).All(pair => Math.Abs(pair.First - pair.Second) <= tolerance * scale), message);
    }
}
