using System.Runtime.CompilerServices;

namespace Lnst.Formats;

/// <summary>Brings a file's interleaved RGBA into the form that <see cref="Picture"/> has.</summary>
internal static class Pixels
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static float[] FromBytes(ReadOnlySpan<byte> bytes)
    {
        float[] values = new float[bytes.Length];
        for (int i = 0; i < values.Length; i++)
            values[i] = bytes[i] / 255f;
        return values;
    }

    /// <summary>In place: divides the colours by alpha if they are premultiplied, and encodes linear light.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static float[] ForDisplay(float[] rgba, bool isPremultiplied, bool isLinear)
    {
        for (int at = 0; at < rgba.Length; at += 4)
        {
            float alpha = rgba[at + 3] = Clipped(rgba[at + 3]);
            for (int i = at; i < at + 3; i++)
            {
                float value = Clipped(isPremultiplied && alpha > 0 ? rgba[i] / alpha : rgba[i]);
                rgba[i] = isLinear ? Srgb(value) : value;
            }
        }

        return rgba;
    }

    /// <summary>Turns a picture as the Orientation tag of TIFF and EXIF asks. Its values run from 1 to 8.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Picture Upright(this Picture stored, int orientation)
    {
        if (orientation is < 2 or > 8)
            return stored;
        bool transposed = orientation >= 5;
        bool flipX = orientation is 2 or 3 or 6 or 7;
        bool flipY = orientation is 3 or 4 or 7 or 8;
        var (width, height) = transposed ? (stored.Height, stored.Width) : (stored.Width, stored.Height);
        float[] rgba = new float[stored.Rgba.Length];
        for (int y = 0, to = 0; y < height; y++)
        {
            for (int x = 0; x < width; x++, to += 4)
            {
                int u = flipX ? width - 1 - x : x, v = flipY ? height - 1 - y : y;
                int from = 4 * (transposed ? u * stored.Width + v : v * stored.Width + u);
                stored.Rgba.AsSpan(from, 4).CopyTo(rgba.AsSpan(to));
            }
        }

        return new Picture(width, height, rgba);
    }

    // The comparison also turns NaN into 0.
    private static float Clipped(float value) => value > 0 ? MathF.Min(value, 1) : 0;

    /// <summary>The transfer function of IEC 61966-2-1.</summary>
    private static float Srgb(float linear) =>
        linear <= 0.0031308f ? 12.92f * linear : 1.055f * MathF.Pow(linear, 1 / 2.4f) - 0.055f;
}
