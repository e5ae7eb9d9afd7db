using System.Numerics;
using System.Runtime.CompilerServices;

namespace Lnst.Nodes.Operators.Fused;

/// <summary>
/// The resampling on the CPU, for a map that keeps the axes: first down the picture, and then across.
/// </summary>
internal sealed unsafe class FusedResampler(Matrix3x2 map, int width, int height, int samples)
    : Resampler(map, width, height, samples)
{
    public static bool Fits(Matrix3x2 map) => MathF.Abs(map.M12) + MathF.Abs(map.M21) < 1e-6f;

    public override Evaluation Evaluate(Arguments source)
    {
        var (map, width, height, _) = Stretch;
        var size = new Int3((int)source[0].shape[2], (int)source[0].shape[1], (int)source[0].shape[0]);
        Tap[] across = Taps(map.M11, map.M31, width, size.X), down = Taps(map.M22, map.M32, height, size.Y);
        Tensor result = empty(1, size.Z, height, width);
        var from = new Grid(source[0].contiguous().Pointer<float>(), size);
        float* pixels = result.Pointer<float>();
        Team.For(size.Z, channel => Forward(from, channel, across, down, pixels + (nint)channel * width * height));
        return new Evaluation(result, gradient =>
        {
            Tensor sums = zeros(source[0].shape);
            var to = new Grid(sums.Pointer<float>(), size);
            float* weights = gradient.contiguous().Pointer<float>();
            Team.For(size.Z, channel => Backward(to, channel, across, down, weights + (nint)channel * width * height));
            return [sums];
        });
    }

    /// <summary>Two taps for each sample of each pixel along an axis. One outside the source has no weight.</summary>
    private Tap[] Taps(float scale, float shift, int pixels, int cells)
    {
        int samples = Stretch.Samples;
        Tap At(int cell, float weight) => Grid.Fits(cell, 1, cells) ? new Tap(cell, weight / samples) : default;
        var taps = new Tap[2 * samples * pixels];
        for (int sample = 0; sample < samples * pixels; sample++)
        {
            float unit = ((2 * sample + 1f) / (samples * pixels) - 1) * scale + shift;
            int cell = Grid.Split((unit + 1) * cells / 2 - 0.5f, out float fraction);
            (taps[2 * sample], taps[2 * sample + 1]) = (At(cell, 1 - fraction), At(cell + 1, fraction));
        }

        return taps;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Forward(Grid source, int channel, Tap[] across, Tap[] down, float* pixel)
    {
        int each = 2 * Stretch.Samples;
        fixed (float* line = new float[source.Width])
        {
            for (int row = 0; row < down.Length; row += each)
            {
                new Span<float>(line, source.Width).Clear();
                foreach (var (y, weight) in down.AsSpan(row, each))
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
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Backward(Grid source, int channel, Tap[] across, Tap[] down, float* pixel)
    {
        int each = 2 * Stretch.Samples;
        fixed (float* line = new float[source.Width])
        {
            for (int row = 0; row < down.Length; row += each)
            {
                new Span<float>(line, source.Width).Clear();
                for (int column = 0; column < across.Length; column += each, pixel++)
                {
                    foreach (var (x, weight) in across.AsSpan(column, each))
                        line[x] += *pixel * weight;
                }

                foreach (var (y, weight) in down.AsSpan(row, each))
                    Rows.AddWeighted(line, weight, source.At(0, y, channel), source.Width);
            }
        }
    }

    private readonly record struct Tap(int Cell, float Weight);
}
