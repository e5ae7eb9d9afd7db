using System.Text;
using static Lnst.Formats.Tests.TestFiles;

namespace Lnst.Formats.Tests;

/// <summary>The samples are one PNG as OpenImageIO and libtiff write it. Their make.sh says how.</summary>
public sealed class PictureFormatTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public static TheoryData<string> Readable => [.. Names("rgb-*"), .. Names("grey-*"), .. Names("clear-*")];

    public static TheoryData<string> Unread => [.. Names("unread-*")];

    public void Dispose() => folder.Dispose();

    [Theory]
    [MemberData(nameof(Readable))]
    public void It_reads_as_the_png_that_it_was_made_from(string name)
    {
        Picture ramp = Picture.Read(Sample("pictures/ramp.png"));
        string path = folder.Save("no-extension", File.ReadAllBytes(Sample($"pictures/{name}")));
        float Expected(int at) => (name.Split('-')[0], at % 4) switch
        {
            ("clear", 3) => 0.6f,
            ("grey", < 3) => ramp.Rgba[at - at % 4 + 1],
            _ => ramp.Rgba[at],
        };

        Picture picture = Picture.Read(path);

        // Half a step of linear light is 0.007 at the ramp's darkest, and RGBE has as few steps for a weak channel.
        float tolerance = name.Contains("jpeg") || name.Contains("dwaa") ? 0.06f
            : Path.GetExtension(name) is ".exr" or ".hdr" ? 0.02f
            : 0.005f;
        Assert.Equal((20, 18, 360), (picture.Width, picture.Height, Picture.Measure(path)));
        Assert.InRange(picture.Rgba.Select((value, at) => Math.Abs(value - Expected(at))).Max(), 0, tolerance);
        Assert.Matches("width +20", FileSummary.Read(path).ToText());
    }

    [Theory]
    [MemberData(nameof(Readable))]
    public void A_cut_file_is_refused_unless_all_its_pixels_are_there(string name)
    {
        byte[] whole = File.ReadAllBytes(Sample($"pictures/{name}"));
        float[] pixels = Picture.Read(Sample($"pictures/{name}")).Rgba;

        Assert.Contains("truncated", Refusal(() => Picture.Read(folder.Save(name, whole[..(whole.Length / 3)]))));
        for (int length = 20; length < whole.Length; length += whole.Length / 25)
        {
            string path = folder.Save(name, whole[..length]);
            if (Record.Exception(() => Assert.Equal(pixels, Picture.Read(path).Rgba)) is { } fault)
                Assert.Contains("truncated", Assert.IsType<InvalidFileException>(fault).Message);
        }
    }

    [Theory]
    [MemberData(nameof(Unread))]
    public void A_form_that_would_be_misread_is_named(string name)
    {
        string cause = Assert.Throws<InvalidFileException>(() => Picture.Read(Sample($"pictures/{name}"))).Cause;

        Assert.Contains(Path.GetFileNameWithoutExtension(name)["unread-".Length..], cause);
        Assert.Matches("[Ss]ave ", cause);
    }

    [Theory]
    [InlineData("8BPS\0\u0001", "Photoshop")]
    [InlineData("\0\0\0\u0018ftypheic", "HEIC")]
    [InlineData("\0\0\0\u001cftypavif", "AVIF")]
    [InlineData("\0\0\0\u0018ftypmp42", "video")]
    [InlineData("RIFF\0\0\0\0AVI LIST", "video")]
    [InlineData("\u00ef\u00bb\u00bf<?xml version=\"1.0\"?>\n<svg>", "SVG")]
    [InlineData("%PDF-1.7", "PDF")]
    [InlineData("\0\0\0\u000cJXL \r\n", "JPEG XL")]
    [InlineData("II*\0\u0010\0\0\0CR\u0002\0", "raw photograph")]
    [InlineData("P6\n2 2\n255\n", "Netpbm")]
    public void A_known_format_is_named_with_a_way_to_convert_it(string head, string name)
    {
        string path = folder.Save("style.png", Encoding.Latin1.GetBytes(head));

        Assert.Matches($"style.png: it is [^.]*{name}.* Save it as PNG", Refusal(() => Picture.Read(path)));
        Assert.Equal(Refusal(() => Picture.Read(path)), Refusal(() => FileSummary.Read(path)));
    }

    [Fact]
    public void A_tga_may_run_from_the_right_and_pad_its_pixels_with_zeros()
    {
        byte[] file = [0, 0, 2, 0, 0, 0, 0, 0, 0, 0, 0, 0, 2, 0, 1, 0, 32, 0x10, 255, 0, 0, 0, 0, 0, 255, 0];

        Assert.Equal([1, 0, 0, 1, 0, 0, 1, 1], Picture.Read(folder.Save("a.tga", file)).Rgba);
    }

    private static IEnumerable<string> Names(string pattern) =>
        Directory.GetFiles(Sample("pictures"), pattern).Select(path => Path.GetFileName(path));
}
