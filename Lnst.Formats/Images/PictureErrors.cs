namespace Lnst.Formats;

/// <summary>The reasons for which a picture file is refused.</summary>
internal static class PictureErrors
{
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
            ? Limits.CheckCount(pixels, 1, fileBytes * 8 * Limits.DeflateRatio, "pixels")
            : (int)pixels;
    }
}
