using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Lnst.Nodes;

/// <summary>Turns images' pixels into one picture for a file or a viewer.</summary>
internal static class Panels
{
    /// <summary>The first views of some images' pixels, side by side on one baseline.</summary>
    public static Picture SideBySide(IEnumerable<Tensor> images)
    {
        Tensor[] panels = [.. images.Select(pixels => pixels[0])];
        var (height, width) = ((int)panels.Max(panel => panel.shape[1]), (int)panels.Sum(panel => panel.shape[2]));
        float[] rgba = GC.AllocateUninitializedArray<float>(4 * width * height);
        Span<Vector4> canvas = MemoryMarshal.Cast<float, Vector4>(rgba.AsSpan());
        canvas.Fill(Vector4.UnitW);
        int left = 0;
        foreach (Tensor panel in panels)
        {
            var (rows, columns) = ((int)panel.shape[1], (int)panel.shape[2]);
            Paste(panel.Download<float>(), rows, columns, canvas[((height - rows) * width + left)..], width);
            left += columns;
        }

        return new Picture(width, height, rgba);
    }

    /// <summary>Copies one grey plane, or three of colour, clipped to 0 to 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Paste(ReadOnlySpan<float> planes, int rows, int columns, Span<Vector4> canvas, int width)
    {
        int next = planes.Length > rows * columns ? rows * columns : 0;
        for (int y = 0, at = 0; y < rows; y++)
        {
            for (int x = 0; x < columns; x++, at++)
            {
                var colour = new Vector4(planes[at], planes[at + next], planes[at + 2 * next], 1);
                canvas[y * width + x] = Vector4.ClampNative(colour, Vector4.Zero, Vector4.One);
            }
        }
    }
}
