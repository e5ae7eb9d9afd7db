using static Lnst.Formats.Tests.TestFiles;

namespace Lnst.Formats.Tests;

public sealed class ImageTests : IDisposable
{
    private static readonly Picture Pair = new(2, 1, [1, 0.2f, 0, 0, -1, 2, float.NaN, 0.6f]);

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_png_keeps_colour_under_transparency_and_clips_the_rest()
    {
        Pair.WritePng(folder["a.png"]);
        Assert.Equal([1, 0.2f, 0, 0, 0, 1, 0, 0.6f], Picture.Read(folder["a.png"]).Rgba);
    }

    [Fact]
    public void An_animation_has_no_name_until_it_is_finished_and_then_shows_its_first_frame_as_a_still()
    {
        using var animation = new AnimatedPng(folder["a.png"], 24);
        animation.Add(Pair);
        animation.Add(Pair with { Rgba = new float[8] });
        Assert.Throws<ArgumentException>(() => animation.Add(Pair with { Width = 1, Height = 2 }));
        Assert.False(File.Exists(folder["a.png"]));
        animation.Finish();
        Assert.Equal(1, Picture.Read(folder["a.png"]).Rgba[0]);
    }

    [Fact]
    public void An_abandoned_animation_leaves_nothing()
    {
        using (var animation = new AnimatedPng(folder["a.png"], 24))
            animation.Add(Pair);
        Assert.Empty(Directory.GetFiles(folder.Path));
    }

    [Theory]
    [InlineData("rgb8.png")]
    [InlineData("gray.jpg")]
    [InlineData("lossy.webp")]
    public void Half_an_image_is_refused(string name)
    {
        byte[] bytes = File.ReadAllBytes(Repository.Corpus("styles/variants/" + name));
        Assert.Contains("truncated", Refusal(() => Picture.Read(folder.Save(name, bytes[..(bytes.Length / 2)]))));
    }

    [Fact]
    public void Another_kind_of_image_is_told_what_to_become() =>
        Assert.Contains("Save it as", Refusal(() => Picture.Read(folder.Save("a.pic", [0x53, 0x80, 0xf6, 4, 2]))));
}
