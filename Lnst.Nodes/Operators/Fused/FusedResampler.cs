using System.Numerics;
using System.Runtime.CompilerServices;

namespace Lnst.Nodes.Operators.Fused;

/// <summary>
/// The resampling on the CPU, for a map that keeps the axes: first down the picture, and then across.
/// </summary>
internal sealed unsafe class FusedResampler(Matrix3x2 map, int width, int height, int samples)
    : Resampler(map, width, height, samples)
{
    private const int BandRows = 32;

    public static bool Fits(Matrix3x2 map) => MathF.Abs(map.M12) + MathF.Abs(map.M21) < 1e-6f;

    public override Evaluation Evaluate(Arguments source)
    {
        var (map, width, height, _) = Stretch;
        var from = Grid.Of(source[0]);
        Tap[] across = Taps(map.M11, map.M31, width, from.Width), down = Taps(map.M22, map.M32, height, from.Height);
        Tensor result = empty(1, from.Depth, height, width);
        float* pixels = result.Pointer<float>();
        InBands(from.Depth, height, (channel, first, end) =>
            Forward(from, channel, across, down, pixels + (nint)channel * width * height, first, end));
        return new Evaluation(result, gradient =>
        {
            Tensor sums = empty(source[0].shape);
            var to = Grid.Of(sums);
            float* weights = gradient.contiguous().Pointer<float>();
            InBands(to.Depth, to.Height, (channel, first, end) =>
                Backward(to, channel, across, down, weights + (nint)channel * width * height, first, end));
            return [sums];
        });
    }

    private static void InBands(int channels, int rows, Action<int, int, int> body)
    {
        int bands = (rows + BandRows - 1) / BandRows;
        Team.For(channels * bands, i =>
            body(i / bands, i % bands * BandRows, Math.Min(rows, (i % bands + 1) * BandRows)));
    }

    /// <summary>Two taps for each sample of each pixel along an axis. One outside the source has no weight.</summary>
    private Tap[] Taps(float scale, float shift, int pixels, int voxels)
    {
        int samples = Stretch.Samples;
        Tap At(int voxel, float weight) => Grid.Fits(voxel, 1, voxels) ? new Tap(voxel, weight / samples) : default;
        var taps = new Tap[2 * samples * pixels];
        for (int sample = 0; sample < samples * pixels; sample++)
        {
            float unit = ((2 * sample + 1f) / (samples * pixels) - 1) * scale + shift;
            int voxel = Grid.Split((unit + 1) * voxels / 2 - 0.5f, out float fraction);
            (taps[2 * sample], taps[2 * sample + 1]) = (At(voxel, 1 - fraction), At(voxel + 1, fraction));
        }

        return taps;
    }

    /// <summary>Sets some rows of the result.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Forward(Grid source, int channel, Tap[] across, Tap[] down, float* pixels, int first, int end)
    {
        int each = 2 * Stretch.Samples;
        using var scratch = new Scratch(source.Width);
        float* line = scratch.Data, pixel = pixels + (nint)first * Stretch.Width;
        for (int row = first; row < end; row++)
        {
            new Span<float>(line, source.Width).Clear();
            foreach (var (y, weight) in down.AsSpan(row * each, each))
                Rows.AddWeighted(source.At(0, y, channel), weight, line, source.Width);
            for (int column = 0; column < across.Length; column += each)
            {
                float sum = 0;
                foreach (var (x, weight) in across.AsSpan(column, each))
                    sum += line[x] * weight;
                *pixel++ = sum;
            }
        }
    }

    /// <summary>Sets some rows of the source's gradient, from the rows of the result that read them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Backward(Grid source, int channel, Tap[] across, Tap[] down, float* pixels, int first, int end)
    {
        int each = 2 * Stretch.Samples, spread = -1;
        using var scratch = new Scratch(source.Width);
        float* line = scratch.Data;
        new Span<float>(source.At(0, first, channel), (end - first) * source.Width).Clear();
        for (int tap = 0; tap < down.Length; tap++)
        {
            var (y, share) = down[tap];
            if (y < first || y >= end || share == 0)
                continue;
            if (spread != tap / each)
            {
                spread = tap / each;
                new Span<float>(line, source.Width).Clear();
                float* row = pixels + (nint)spread * Stretch.Width;

                // Tap by tap, since a pixel's own taps fall on the same voxels and would wait for each other.
                for (int own = 0; own < each; own++)
                {
                    float* pixel = row;
                    for (int at = own; at < across.Length; at += each)
                        line[across[at].Cell] += *pixel++ * across[at].Weight;
                }
            }

            Rows.AddWeighted(line, share, source.At(0, y, channel), source.Width);
        }
    }

    private readonly record struct Tap(int Cell, float Weight);
}
