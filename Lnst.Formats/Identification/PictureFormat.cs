using System.Text;

namespace Lnst.Formats;

/// <summary>The picture formats that are read.</summary>
internal enum PictureCodec
{
    /// <summary>PNG, JPEG, WebP, GIF or BMP.</summary>
    Common,
    Tiff,
    Exr,
    Hdr,
    Tga,
}

/// <summary>A kind of picture file, known by its first bytes.</summary>
/// <param name="Name">For messages, with its article.</param>
/// <param name="Codec">Null for a kind that Lnst does not read.</param>
internal sealed record PictureFormat(string Name, PictureCodec? Codec = null)
{
    public const string ReadNames = "PNG, JPEG, WebP, GIF, BMP, TIFF, TGA, HDR or OpenEXR";
    public const string CameraRaw = "a camera's raw photograph";

    private const int TgaHeader = 18;

    private static readonly PictureFormat Common = new("a PNG, JPEG, WebP, GIF or BMP image", PictureCodec.Common);

    public static PictureFormat? Of(ReadOnlySpan<byte> head)
    {
        string text = Encoding.Latin1.GetString(head);
        bool At(int offset, params string[] marks) => text.Length >= offset
            && marks.Any(mark => text.AsSpan(offset).StartsWith(mark, StringComparison.Ordinal));

        return head switch
        {
            _ when At(0, "RIFF") && At(8, "AVI ") => new("a video"),
            _ when At(0, "\u0089PNG", "\u00ff\u00d8\u00ff", "RIFF", "GIF8", "BM") => Common,
            _ when At(0, "II*\0") && At(8, "CR") => new(CameraRaw),
            _ when At(0, "II*\0", "MM\0*", "II+\0") => new("a TIFF image", PictureCodec.Tiff),
            _ when At(0, "MM\0+") => new("a big-endian BigTIFF image"),
            _ when At(0, "v/1\u0001") => new("an OpenEXR image", PictureCodec.Exr),
            _ when At(0, "#?RADIANCE", "#?RGBE") => new("a Radiance HDR image", PictureCodec.Hdr),
            _ when At(0, "8BPS") => new("a Photoshop document"),
            _ when At(0, "gimp xcf") => new("a GIMP document"),
            _ when At(30, "mimetypeapplication/x-krita") => new("a Krita document"),
            _ when At(4, "ftypavi") => new("an AVIF image"),
            _ when At(4, "ftyphei", "ftyphev", "ftypmif1", "ftypmsf1") => new("a HEIC image"),
            _ when At(4, "ftypcrx") || At(0, "FUJIFILMCCD", "IIRO", "IIU\0") => new(CameraRaw),
            _ when At(4, "ftyp") || At(0, "\u001aE\u00df\u00a3") => new("a video"),
            _ when At(0, "\u00ff\n") || At(4, "JXL ") => new("a JPEG XL image"),
            _ when At(0, "\u00ffO\u00ffQ") || At(4, "jP  ") => new("a JPEG 2000 image"),
            _ when At(0, "%PDF") => new("a PDF or Illustrator document"),
            _ when At(0, "%!PS", "\u00c5\u00d0\u00d3\u00c6") => new("a PostScript drawing"),
            _ when At(0, "SDPX", "XPDS") => new("a DPX image"),
            _ when At(0, "\u0080*_\u00d7") => new("a Cineon image"),
            _ when At(0, "DDS ") => new("a DDS texture"),
            _ when At(0, "\u00abKTX") => new("a KTX texture"),
            _ when At(0, "qoif") => new("a QOI image"),
            _ when At(0, "FOR4") && At(8, "CIMG") => new("a Maya IFF image"),
            [0x01, 0xda, 0 or 1, 1 or 2, ..] => new("an SGI image"),
            [0, 0, 1, 0, > 0, 0, _, _, _, 0, 0 or 1, 0, ..] when !IsTga(head) => new("a Windows icon"),
            _ when text is ['P', (>= '1' and <= '7') or 'F' or 'f', '\n' or '\r' or ' ', ..] => new("a Netpbm image"),
            _ when text.TrimStart('\u00ef', '\u00bb', '\u00bf').TrimStart().StartsWith('<')
                && text.Contains("<svg", StringComparison.Ordinal) => new("an SVG drawing"),
            _ when IsTga(head) => new("a TGA image", PictureCodec.Tga),
            _ => null,
        };
    }

    /// <summary>TGA has no signature, so this asks that all the fields of its header make sense.</summary>
    private static bool IsTga(ReadOnlySpan<byte> head) => head.Length >= TgaHeader
        && head is [_, 1, 1 or 9, _, _, _, _, 15 or 16 or 24 or 32, ..] or [_, 0, 2 or 3 or 10 or 11, ..]
        && head[12..14] is not [0, 0] && head[14..16] is not [0, 0]
        && head[16] is 8 or 15 or 16 or 24 or 32 && head[17] < 0x40;
}
