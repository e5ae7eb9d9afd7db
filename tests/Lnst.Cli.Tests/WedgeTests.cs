using System.Numerics;
using System.Text.Json.Nodes;
using Lnst.Formats;
using Lnst.Graph;
using Lnst.Nodes;

namespace Lnst.Cli.Tests;

public sealed class WedgeTests : IDisposable
{
    private static readonly string[] Small =
        ["input=cache", "up=z", "before.size=64", "after.size=64", "optimize.firstSteps=3", "optimize.steps=2"];

    private static readonly string[] Sizes = ["scale=0.25,0.5,1", @"style=a\,b.png,rings.png"];

    private readonly LnstProcess lnst = new();

    /// <summary>Two styles, and a rising ball in a Z-up cache that is off the origin and starts at 1001.</summary>
    public WedgeTests()
    {
        void Style(string name, Func<int, int, float> grey) => new Picture(128, 128, [.. Enumerable.Range(0, 128 * 128)
            .Select(at => grey(at % 128, at / 128)).SelectMany(value => new[] { value, value, value, 1 })])
            .WritePng(lnst.Folder[name]);
        Style("a,b.png", (x, y) => (x + y) / 12 % 2);
        Style("rings.png", (x, y) => (int)MathF.Sqrt(x * x + y * y) / 16 % 2);

        var box = new Box(new Int3(300, -200, 50), new Int3(24));
        int count = (int)box.Count;
        float[] rise = [.. new float[2 * count], .. Enumerable.Repeat(1f, count)];
        foreach (int frame in new[] { 1001, 1002, 1003 })
        {
            float[] density = [.. Enumerable.Range(0, count).Select(at => Math.Clamp(
                8 - Vector3.Distance(new(at % 24, at / 24 % 24, at / 576), new(12, 12, frame - 990)), 0, 1))];
            SmokeWriter.WriteVdb(
                lnst.Folder[$"cache/d_{frame}.vdb"], Placement.Regular(box, 0.1f), box, density,
                new VdbOptions { Velocity = new(box, rise) });
        }
    }

    public void Dispose() => lnst.Dispose();

    [Theory]
    [InlineData("smoke", "render.size=64")]
    [InlineData("lit", "views.size=64")]
    public void Each_tile_is_the_preview_of_a_run_with_its_settings_and_has_a_label(string graph, string size)
    {
        string[] shared = [graph, "--frames", "1001-1002", "--threads", "1", "--seed", "7", "--no-cache"];
        lnst.Run(["wedge", .. shared, .. Each("--set", [size, .. Small]), .. Each("--vary", Sizes)]).Succeeded();

        string folder = lnst.Folder[$"out/{graph}-wedge"];
        var sheet = Picture.Read(Path.Combine(folder, "wedge.png"));
        JsonArray tiles = JsonNode.Parse(File.ReadAllText(Path.Combine(folder, "wedge.json")))!["tiles"]!.AsArray();
        Assert.Equal(
            ["0.25 a,b.png", "0.5 a,b.png", "1 a,b.png", "0.25 rings.png", "0.5 rings.png", "1 rings.png"],
            tiles.Select(tile => $"{tile!["values"]!["scale"]} {tile["values"]!["style"]}"));

        // In another working folder, where only absolute paths can hold.
        using var elsewhere = new LnstProcess();
        var (pictures, labels) = (new HashSet<string>(), new HashSet<string>());
        foreach (JsonNode tile in tiles.Select(tile => tile!))
        {
            var (x, y, width, height) = ((int)tile["x"]!, (int)tile["y"]!, (int)tile["width"]!, (int)tile["height"]!);
            elsewhere.Run(["run", .. shared, .. tile["set"]!.AsArray().Select(word => (string)word!)]).Succeeded();
            var alone = Picture.Read(elsewhere.Folder[$"out/{graph}/preview/frame_1002.png"]);

            Assert.Equal((1002, alone.Width, alone.Height), ((int)tile["frame"]!, width, height));
            Assert.Equal(alone.Rgba, Cut(sheet, x, y, width, height));
            pictures.Add(string.Join(' ', alone.Rgba));
            labels.Add(string.Join(' ', Cut(sheet, x, y - 36, width, 36)));
        }

        Assert.Equal((6, 6), (pictures.Count, labels.Count));
    }

    [Fact]
    public void What_the_tiles_share_is_computed_once_without_a_cache()
    {
        var calls = new List<string>();
        Wedge wedge = Make(Sizes);

        wedge.Run(Options(happening => calls.AddRange(happening is NodeStarted call ? [call.NodeId] : [])),
            Commands.WedgeCommand.EditorFont(), TestContext.Current.CancellationToken);

        Dictionary<string, int> counts = calls.CountBy(PlanUnion.OriginOf).ToDictionary();
        Assert.Equal((3, 3, 3, 1), (counts["load"], counts["sample"], counts["before"], counts["network"]));
        Assert.Equal((6, 18, 18), (counts["style"], counts["optimize"], counts["after"]));
        Assert.DoesNotContain("export", counts.Keys);
    }

    [Fact]
    public void A_cancelled_wedge_leaves_the_earlier_sheet()
    {
        using var stop = new CancellationTokenSource();
        Directory.CreateDirectory(lnst.Folder["w"]);
        File.WriteAllText(lnst.Folder["w/wedge.png"], "earlier");
        RunOptions options = Options(happening =>
        {
            if (happening is RunProgress { FramesDone: 1 })
                stop.Cancel();
        });

        Assert.ThrowsAny<OperationCanceledException>(
            () => Make("scale=0.25,0.5").Run(options, Commands.WedgeCommand.EditorFont(), stop.Token));

        Assert.Equal("earlier", File.ReadAllText(lnst.Folder["w/wedge.png"]));
    }

    [Theory]
    [InlineData("Did you mean 'scale'?", "scael=1,2")]
    [InlineData("not 'x'", "scale=1,x")]
    [InlineData("no such file", "style=rings.png,missing.png")]
    [InlineData("Write NAME=a,b,c", "scale")]
    [InlineData("the value '1' twice", "scale=1,2,1")]
    [InlineData("varied twice", "scale=1,2", "scale=3,4")]
    [InlineData("'export.half' has no effect", "scale=1,2", "export.half=true,false")]
    [InlineData("'pattern.scale' has no effect", "pattern.scale=1,2", "scale=3,4")]
    [InlineData("runs none", "preview.bypass=true,false")]
    [InlineData("125 tiles", "views=1,2,3,4,5", "azimuth=1,2,3,4,5", "elevation=1,2,3,4,5")]
    public void Bad_names_and_values_are_refused_before_any_work(string cause, params string[] variations)
    {
        Outcome run = lnst.Run(["wedge", "smoke", .. Each("--vary", variations)]);

        Assert.Contains(cause, run.Refusal());
        Assert.Empty(run.Output);
        Assert.False(Path.Exists(lnst.Folder["out"]));
    }

    [Fact]
    public void The_sheet_does_not_overwrite_a_style()
    {
        File.Copy(lnst.Folder["rings.png"], lnst.Folder["wedge.png"]);

        Outcome run = lnst.Run("wedge", "smoke", "--vary", "style=rings.png,wedge.png", "--out", ".");

        Assert.Contains("would overwrite its own input", run.Refusal());
    }

    private static IEnumerable<string> Each(string option, string[] values) =>
        values.SelectMany(value => new[] { option, value });

    private static float[] Cut(Picture sheet, int x, int y, int width, int height) => [.. Enumerable.Range(y, height)
        .SelectMany(row => new ArraySegment<float>(sheet.Rgba, 4 * (row * sheet.Width + x), 4 * width))];

    private Wedge Make(params string[] variations) => new(
        GraphDocument.Load(Repository.File("graphs/smoke.lnst")), BuiltIn.Catalogue, ["render.size=64", .. Small],
        [.. variations.Select(Variation.Parse)], lnst.Folder.Path);

    private RunOptions Options(Action<RunEvent> observer) => Compute.Create("cpu", 1)
        .Configure(new RunOptions { OutputFolder = lnst.Folder["w"], Observer = observer, FramesInFlight = 1 });
}
