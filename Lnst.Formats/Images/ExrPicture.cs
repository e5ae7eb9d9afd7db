using ImageMagick;

namespace Lnst.Formats;

/// <summary>
/// Reads OpenEXR. ImageMagick gets only the file's bytes and is told their format, so it sees no path or URL, and picks
/// no other decoder and no delegate. It gives 256 steps of linear light from 0 to 1.
/// </summary>
internal static class ExrPicture
{
    /// <summary>With fewer steps than this up to its brightest pixel, little would be left of a pattern.</summary>
    private const int LeastSteps = 8;

    public static Picture Decode(byte[] file)
    {
        ExrHeader header = ExrHeader.Read(file);
        PictureErrors.CheckSize(header.Width, header.Height, file.Length);
        string map = ChannelMap(header.Channels);
        byte[] levels = Levels(file, map);
        int brightest = levels.Where((_, at) => at % 4 < 3).Max();
        if (brightest is > 0 and < LeastSteps)
        {
            throw new InvalidDataException("it is too dark: Lnst reads OpenEXR in 256 steps from 0 to 1, and this "
                + $"picture uses {brightest + 1}. Raise its exposure, or save it as a float TIFF.");
        }

        float[] rgba = Pixels.ForDisplay(Pixels.FromBytes(levels), isPremultiplied: true, isLinear: true);
        return new Picture((int)header.Width, (int)header.Height, rgba);
    }

    /// <summary>
    /// ImageMagick drops a layer's name if all the channels share it, and then goes by their first letters alone. So
    /// it would take AO.R for alpha, and a file of several layers for black. It puts Y in the red channel.
    /// </summary>
    private static string ChannelMap(IReadOnlyList<string> channels)
    {
        string layer = channels[0][..(channels[0].LastIndexOf('.') + 1)];
        int skipped = channels.All(name => name.StartsWith(layer, StringComparison.Ordinal)) ? layer.Length : 0;
        string[] taken = [.. channels.Select(name => name[skipped..].ToUpperInvariant())
            .Where(name => name is ['R' or 'G' or 'B' or 'A' or 'Y', ..]).Order(StringComparer.Ordinal)];
        return taken switch
        {
            ["B", "G", "R"] or ["A", "B", "G", "R"] => "RGBA",
            ["Y" or "R"] or ["A", "Y"] => "RRRA",
            _ => throw new InvalidDataException(
                $"it is an OpenEXR image with the channels {string.Join(", ", channels.Take(12))}"
                + $"{(channels.Count > 12 ? " and more" : "")}. Lnst reads one layer of RGB or Y, with or without A. "
                + "Save that layer alone, as with `oiiotool FILE --ch R,G,B -o style.exr`."),
        };
    }

    private static byte[] Levels(byte[] file, string map)
    {
        try
        {
            using var image = new MagickImage(file, new MagickReadSettings { Format = MagickFormat.Exr });
            using IPixelCollection<byte> pixels = image.GetPixelsUnsafe();
            return pixels.ToByteArray(map) ?? throw PictureErrors.Damaged();
        }
        catch (MagickException)
        {
            throw PictureErrors.Damaged();
        }
    }
}
