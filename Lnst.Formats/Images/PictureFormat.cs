using System.Text;

namespace Lnst.Formats;

/// <summary>A kind of picture file, known by its first bytes.</summary>
/// <param name="Name">For messages, with its article.</param>
/// <param name="Decode">Null for a kind that Lnst does not read.</param>
internal sealed record PictureFormat(string Name, Func<byte[], Picture>? Decode = null)
{
    public const string ReadNames = "PNG, JPEG, WebP, GIF, BMP, TIFF, TGA, HDR or OpenEXR";

    public static PictureFormat Common { get; } = new("a PNG, JPEG, WebP, GIF or BMP image", SkiaPicture.Decode);

    public static PictureFormat? Of(ReadOnlySpan<byte> head)
    {
        string text = Encoding.Latin1.GetString(head);
        bool At(int offset, params string[] marks) => text.Length >= offset
            && marks.Any(mark => text.AsSpan(offset).StartsWith(mark, StringComparison.Ordinal));

        return head switch
        {
            _ when At(0, "RIFF") && At(8, "AVI ") => new("a video"),
            _ when At(0, "\u0089PNG", "\u00ff\u00d8\u00ff", "RIFF", "GIF8", "BM") => Common,
            _ when At(0, "II*\0") && At(8, "CR") => new(TiffPicture.CameraRaw),
            _ when At(0, "II*\0", "MM\0*", "II+\0") => new("a TIFF image", TiffPicture.Decode),
            _ when At(0, "MM\0+") => new("a big-endian BigTIFF image"),
            _ when At(0, "v/1\u0001") => new("an OpenEXR image", ExrPicture.Decode),
            _ when At(0, "#?RADIANCE", "#?RGBE") => new("a Radiance HDR image", StbPicture.DecodeHdr),
            _ when At(0, "8BPS") => new("a Photoshop document"),
            _ when At(0, "gimp xcf") => new("a GIMP document"),
            _ when At(30, "mimetypeapplication/x-krita") => new("a Krita document"),
            _ when At(4, "ftypavi") => new("an AVIF image"),
            _ when At(4, "ftyphei", "ftyphev", "ftypmif1", "ftypmsf1") => new("a HEIC image"),
            _ when At(4, "ftypcrx") || At(0, "FUJIFILMCCD", "IIRO", "IIU\0") => new(TiffPicture.CameraRaw),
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
            [0, 0, 1, 0, > 0, 0, _, _, _, 0, 0 or 1, 0, ..] when !StbPicture.IsTga(head) => new("a Windows icon"),
            _ when text is ['P', (>= '1' and <= '7') or 'F' or 'f', '\n' or '\r' or ' ', ..] => new("a Netpbm image"),
            _ when text.TrimStart('\u00ef', '\u00bb', '\u00bf').TrimStart().StartsWith('<')
                && text.Contains("<svg", StringComparison.Ordinal) => new("an SVG drawing"),
            _ when StbPicture.IsTga(head) => new("a TGA image", StbPicture.DecodeTga),
            _ => null,
        };
    }

    /// <summary>The refusal of a sound file. Its argument completes "it is".</summary>
    public static InvalidDataException Unread(string what) => new(
        $"it is {what}, which Lnst does not read. Save it as PNG from a program that opens it, such as GIMP or Krita, "
        + "or convert it with `magick FILE style.png`.");

    public static InvalidDataException Damaged() => new("the image is truncated or damaged. Save or copy it again.");

    /// <summary>Refuses a size before anything is allocated for it, and gives the number of pixels.</summary>
    public static int CheckSize(long width, long height, long fileBytes)
    {
        long pixels = width > 0 && height > 0 ? checked(width * height) : throw Damaged();
        if (pixels > Limits.Pixels)
            throw new InvalidDataException($"it has {pixels} pixels, and the limit is {Limits.Pixels}. Scale it down.");

        // Even a blank PNG needs a byte for every 8256 pixels. Blank WebP needs less, but is at least not small.
        return pixels > 1 << 22
            ? Limits.CheckClaim(pixels, 1, fileBytes * 8 * Limits.DeflateRatio, "pixels")
            : (int)pixels;
    }
}
