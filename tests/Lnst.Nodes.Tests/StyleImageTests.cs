using Lnst.Nodes.Styles;

namespace Lnst.Nodes.Tests;

public sealed class StyleImageTests : IDisposable
{
    private const int Side = 96;

    private readonly Lab lab = new();
    private readonly ScratchFolder folder = new();
    private readonly List<string> warnings = [];

    public void Dispose()
    {
        lab.Dispose();
        folder.Dispose();
    }

    [Theory]
    [InlineData(0, 0, 0, 1, 1)]
    [InlineData(0.1f, 0.2f, 0.6f, 1, 1)]
    [InlineData(0, 0, 0, 0.2f, 1)]
    [InlineData(1, 1, 1, 1, 0)]
    [InlineData(1, 0.9f, 0.2f, 1, 0)]
    public void Ink_on_nothing_is_read_as_on_the_ground_that_shows_it(
        float red, float green, float blue, float opacity, float ground)
    {
        float[] ink = [red, green, blue];

        Image clear = Read((x, y) => [.. ink, opacity * Rings(x, y)]);
        Image solid = Read((x, y) => [.. ink.Select(value => float.Lerp(ground, value, opacity * Rings(x, y))), 1]);

        Lab.Near(solid.Pixels.Value, clear.Pixels.Value, 0.01f);
        Lab.Near(solid.Mask, clear.Mask);
        Assert.InRange(Lab.Scalar(clear.Cover!.sum() / clear.Mask.sum()) / opacity, 0.45, 0.55);
        Assert.Empty(warnings);
    }

    [Fact]
    public void A_cut_out_with_a_pattern_of_its_own_is_masked_by_its_alpha()
    {
        Image cutOut = Read((x, y) => [x / 8 % 2 * 0.1f, 0, 0, Rings(x, y)]);

        Assert.InRange(Lab.Scalar(cutOut.Mask.mean()), 0.45, 0.55);
        Assert.InRange(Lab.Scalar(cutOut.Pixels.Value.max()), 0.05, 0.15);
        Assert.Empty(warnings);
    }

    [Theory]
    [InlineData(1, Side)]
    [InlineData(0.5f, Side)]
    [InlineData(1, Side / 3)]
    public void One_flat_colour_is_warned_of(float alpha, int radius)
    {
        Read((x, y) => [0.8f, 0.4f, 0.2f, Radius(x, y) < radius ? alpha : 0]);

        Assert.Contains("style.png is one flat colour", Assert.Single(warnings));
    }

    [Fact]
    public void A_crop_gives_what_a_file_of_only_those_pixels_gives()
    {
        string Write(string name, int left, int top, int width, int height)
        {
            IEnumerable<float> Pixel(int x, int y) => [Rings(x, y), x / 96f, y / 64f, 1];
            float[] rgba =
                [.. Enumerable.Range(0, width * height).SelectMany(i => Pixel(left + i % width, top + i / width))];
            new Picture(width, height, rgba).WritePng(folder[name]);
            return folder[name];
        }

        Image Run(StyleImage node) => NodeTrial.Run(node, lab.Compute.Configure(new RunOptions()))[0];
        Image part = Run(new StyleImage { Path = Write("part.png", 12, 32, 60, 28) });
        Image cropped = Run(new StyleImage
        {
            Path = Write("whole.png", 0, 0, 96, 64),
            CropLeft = 0.125f,
            CropTop = 0.5f,
            CropRight = 0.25f,
            CropBottom = 0.0625f,
        });

        Assert.Equal(part.Pixels.Value.shape, cropped.Pixels.Value.shape);
        Lab.Near(part.Pixels.Value, cropped.Pixels.Value);
    }

    [Theory]
    [InlineData("cropLeft", "cropRight")]
    [InlineData("cropTop", "cropBottom")]
    public void A_crop_that_leaves_nothing_is_a_fault(string one, string other)
    {
        new Picture(1, 1, [1, 1, 1, 1]).WritePng(folder["style.png"]);
        GraphDocument graph = GraphDocument.Create().WithNode("style", "style-image")
            .WithParameter("style", "path", folder["style.png"])
            .WithParameter("style", one, 0.4).WithParameter("style", other, 0.6);

        var refusal = Assert.Throws<GraphException>(() => GraphPlan.CompileFor(["style"], graph, BuiltIn.Catalogue));

        Assert.Contains($"{one} and {other}", refusal.Message);
    }

    private static float Radius(int x, int y) => float.Hypot(x - Side / 2, y - Side / 2);

    private static float Rings(int x, int y) => 0.5f + 0.5f * MathF.Sin(Radius(x, y) / 2);

    private Image Read(Func<int, int, float[]> pixel)
    {
        float[] rgba = [.. Enumerable.Range(0, Side * Side).SelectMany(i => pixel(i % Side, i / Side))];
        new Picture(Side, Side, rgba).WritePng(folder["style.png"]);
        void Listen(RunEvent happening)
        {
            if (happening is NodeMessage { IsWarning: true } warning)
                warnings.Add(warning.Text);
        }

        var node = new StyleImage { Path = folder["style.png"], Scale = 0.25f };
        return NodeTrial.Run(node, lab.Compute.Configure(new RunOptions { Observer = Listen }))[0];
    }
}
