using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using StbImageSharp;

namespace Lnst.Formats;

/// <summary>Reads TGA and Radiance HDR.</summary>
internal static partial class StbPicture
{
    public static Picture DecodeTga(byte[] file)
    {
        var (width, height, descriptor) = (file[12] | file[13] << 8, file[14] | file[15] << 8, file[17]);
        PictureErrors.CheckSize(width, height, file.Length);
        float[] rgba = Pixels.FromBytes(
            Load(file, stream => ImageResult.FromStream(stream, ColorComponents.RedGreenBlueAlpha)).Data);

        // A file that declares no alpha bits may still pad its pixels with a fourth byte, of zero.
        IEnumerable<int> alphas = Enumerable.Range(0, rgba.Length / 4).Select(pixel => 4 * pixel + 3);
        if ((descriptor & 0x0f) == 0 && alphas.All(at => rgba[at] == 0))
        {
            foreach (int at in alphas)
                rgba[at] = 1;
        }

        // stb heeds the bit for top to bottom, but not that for right to left.
        return new Picture(width, height, rgba).Upright((descriptor & 0x10) == 0 ? 1 : 2);
    }

    public static Picture DecodeHdr(byte[] file)
    {
        string head = Encoding.Latin1.GetString(file, 0, Math.Min(file.Length, 1 << 16));
        if (HdrSize().Match(head) is not { Success: true, Groups: var size })
            throw PictureErrors.Damaged();
        if (size[1].Value + size[3].Value != "-Y+X" || head.Contains("32-bit_rle_xyze", StringComparison.Ordinal))
            throw PictureErrors.Unread("a Radiance HDR image that is turned, or in XYZ colours");
        int Side(int group) => int.Parse(size[group].Value, CultureInfo.InvariantCulture);
        PictureErrors.CheckSize(Side(4), Side(2), file.Length);
        ImageResultFloat image =
            Load(file, stream => ImageResultFloat.FromStream(stream, ColorComponents.RedGreenBlueAlpha));
        return new Picture(
            image.Width, image.Height, Pixels.ForDisplay(image.Data, isPremultiplied: false, isLinear: true));
    }

    private static T Load<T>(byte[] file, Func<Stream, T> load)
    {
        using var stream = new StrictStream(file);
        try
        {
            return load(stream);
        }
        catch (InvalidOperationException)
        {
            throw PictureErrors.Damaged();
        }
    }

    [GeneratedRegex(@"\n\n([-+][XY]) +([0-9]{1,9}) +([-+][XY]) +([0-9]{1,9})")]
    private static partial Regex HdrSize();
}
