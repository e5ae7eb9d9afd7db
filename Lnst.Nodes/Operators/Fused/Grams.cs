using System.Numerics;
using System.Runtime.CompilerServices;

namespace Lnst.Nodes.Operators.Fused;

/// <summary>Weighted Gram matrices of [views,pixels,channels] features, a fixed run of pixels at a time.</summary>
internal static unsafe class Grams
{
    private const int Run = 384;

    public static bool Fit(Tensor rows) =>
        rows.shape[2] % MatrixProducts.Columns == 0 && rows.shape[1] >= MatrixProducts.Rows;

    public static Tensor Of(Tensor rows, Tensor weights)
    {
        var (views, pixels, channels) = ((int)rows.shape[0], (int)rows.shape[1], (int)rows.shape[2]);
        int runs = Math.Max(1, pixels / Run), groups = channels / MatrixProducts.Columns;
        Tensor parts = empty(views, runs, channels, channels);
        float* features = rows.contiguous().Pointer<float>(), shares = weights.contiguous().Pointer<float>();
        float* sums = parts.Pointer<float>();
        Team.For(views * runs * groups, task =>
        {
            var (first, count) = Part(task / groups, runs, pixels);
            int column = task % groups * MatrixProducts.Columns;
            float* own = features + first * channels;
            using var weighted = new Scratch(count * MatrixProducts.Columns);
            Scale(own + column, channels, shares + first, count, weighted.Data, MatrixProducts.Columns);
            var sum = new Matrix(sums + (nint)(task / groups) * channels * channels + column, channels);
            MatrixProducts.Multiply(
                new(own, 1, channels), channels, count, new(weighted.Data, MatrixProducts.Columns), sum);
        });
        return parts.sum(dim: 1);
    }

    /// <summary>The weighted features times [views,channels,channels] matrices.</summary>
    public static Tensor Times(Tensor rows, Tensor weights, Tensor matrices)
    {
        var (views, pixels, channels) = ((int)rows.shape[0], (int)rows.shape[1], (int)rows.shape[2]);
        int runs = Math.Max(1, pixels * 4 / Run);
        Tensor result = empty(rows.shape);
        float* features = rows.contiguous().Pointer<float>(), shares = weights.contiguous().Pointer<float>();
        float* factors = matrices.contiguous().Pointer<float>(), products = result.Pointer<float>();
        Team.For(views * runs, task =>
        {
            var (first, count) = Part(task, runs, pixels);
            for (int column = 0; column < channels; column += MatrixProducts.Columns)
            {
                float* to = products + first * channels + column;
                var factor = new Matrix(factors + (nint)(task / runs) * channels * channels + column, channels);
                MatrixProducts.Multiply(
                    new(features + first * channels, channels), count, channels, factor, new(to, channels));
                Scale(to, channels, shares + first, count, to, channels);
            }
        });
        return result;
    }

    /// <summary>The pixels of a run, counted over all views.</summary>
    private static (nint First, int Count) Part(int index, int runs, int pixels)
    {
        nint Start(int run) => (nint)((long)run * pixels / runs);
        return (Start(index), (int)(Start(index + 1) - Start(index)));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Scale(float* from, nint fromStep, float* weights, int count, float* to, nint step)
    {
        for (int row = 0; row < count; row++, from += fromStep, to += step)
        {
            for (int i = 0; i < MatrixProducts.Columns; i += Vector<float>.Count)
                (Vector.Load(from + i) * weights[row]).Store(to + i);
        }
    }
}
