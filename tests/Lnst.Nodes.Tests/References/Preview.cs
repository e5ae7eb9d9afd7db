using System.Numerics;

namespace Lnst.Tests;

/// <summary>A picture as Export Preview writes it: the input on the left and the result on the right.</summary>
/// <param name="Width">Of each half, in pixels.</param>
/// <param name="Before">The left half, as RGBA.</param>
/// <param name="After">The right half.</param>
internal sealed record Preview(int Width, float[] Before, float[] After)
{
    public int Height => Before.Length / (4 * Width);

    /// <summary>How far the result is from the input.</summary>
    public double Change => Distance(Before, After);

    public static Preview Read(string path)
    {
        var picture = Formats.Picture.Read(path);
        float[] Half(int side) =>
            [.. picture.Rgba.Chunk(2 * picture.Width).Where((_, i) => i % 2 == side).SelectMany(row => row)];
        return new Preview(picture.Width / 2, Half(0), Half(1));
    }

    public void Write(string path)
    {
        IEnumerable<float> rows =
            Before.Chunk(4 * Width).Zip(After.Chunk(4 * Width), Enumerable.Concat).SelectMany(row => row);
        new Formats.Picture(2 * Width, Height, [.. rows]).WritePng(path);
    }

    /// <summary>
    /// The distance from another preview, as a share of that one's change. So a result with no style is at 1, and one
    /// with 80% of the style at 0.2, however much of the picture is background. Most of a painted fluid's change is its
    /// mean colour, so the error is also at least half the share by which the variation in hue differs.
    /// </summary>
    public double ErrorFrom(Preview expected) => (Width, Height) != (expected.Width, expected.Height)
        ? double.PositiveInfinity
        : Math.Max(
            (Distance(Before, expected.Before) + Distance(After, expected.After)) / expected.Change,
            Math.Abs(HueVariation() - expected.HueVariation()) / Math.Max(expected.HueVariation(), 1e-3) / 2);

    /// <summary>Not of squares, which would favour the few pixels where rounding has turned a step round.</summary>
    private static double Distance(float[] a, float[] b) => a.Zip(b, (x, y) => (double)Math.Abs(x - y)).Sum();

    /// <summary>The sum of |a x b| over neighbouring pixels, which is 0 for shades of one colour.</summary>
    private double HueVariation()
    {
        Vector3[] colours = [.. After.Chunk(4).Select(pixel => new Vector3(pixel))];
        return colours.Zip(colours.Skip(1), (a, b) => (double)Vector3.Cross(a, b).Length()).Sum();
    }
}
