using System.Numerics;
using System.Runtime.CompilerServices;

namespace Lnst.Nodes.Operators.Fused;

/// <summary>Between a grid and a far coarser one over the same space.</summary>
internal static unsafe class BlockMeans
{
    /// <summary>One row of <see cref="TensorOperators.BlockMasses"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Masses(Grid changes, Grid density, Grid added, Grid masses, int row)
    {
        var (layer, line) = Math.DivRem(row, added.Height);
        var (back, front) = Covered(layer, added.Depth, density.Depth);
        var (bottom, top) = Covered(line, added.Height, density.Height);
        int width = density.Width;
        using var scratch = new Scratch(2 * width);
        float* gains = scratch.Data, sums = gains + width;
        new Span<float>(gains, 2 * width).Clear();
        for (int i = 0; i < (front - back) * (top - bottom); i++)
        {
            var (y, z) = (bottom + i % (top - bottom), back + i / (top - bottom));
            float* change = changes.At(0, y, z), cells = density.At(0, y, z);
            int x = 0;
            for (; x <= width - Vector<float>.Count; x += Vector<float>.Count)
            {
                Vector<float> mass = Vector.MaxNative(Vector.Load(cells + x), Vector<float>.Zero);
                Vector<float> share = Vector.MaxNative(Vector.Load(change + x), -Vector<float>.One);
                (Vector.Load(gains + x) + mass * share).Store(gains + x);
                (Vector.Load(sums + x) + mass).Store(sums + x);
            }

            for (; x < width; x++)
            {
                float mass = float.MaxNative(cells[x], 0);
                (gains[x], sums[x]) = (gains[x] + mass * float.MaxNative(change[x], -1), sums[x] + mass);
            }
        }

        for (int block = 0; block < added.Width; block++)
        {
            var (left, right) = Covered(block, added.Width, width);
            float gain = 0, sum = 0, cells = (float)(right - left) * (top - bottom) * (front - back);
            for (int x = left; x < right; x++)
                (gain, sum) = (gain + gains[x], sum + sums[x]);
            (*added.At(block, line, layer), *masses.At(block, line, layer)) = (gain / cells, sum / cells);
        }
    }

    /// <summary>One layer of <see cref="TensorOperators.AddExcess"/>. Most rows have no excess.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddExcess(Grid fine, Grid coarse, float level, float weight, int z)
    {
        var (back, front, deep) = Between(z, fine.Depth, coarse.Depth);
        using var scratch = new Scratch(coarse.Width);
        float* line = scratch.Data;
        for (int y = 0; y < fine.Height; y++)
        {
            var (bottom, top, high) = Between(y, fine.Height, coarse.Height);
            bool any = false;
            for (int x = 0; x < coarse.Width; x++)
            {
                float near = float.Lerp(*coarse.At(x, bottom, back), *coarse.At(x, top, back), high);
                float far = float.Lerp(*coarse.At(x, bottom, front), *coarse.At(x, top, front), high);
                any |= (line[x] = float.Lerp(near, far, deep) - level) > 0;
            }

            for (int x = 0; any && x < fine.Width; x++)
            {
                var (left, right, along) = Between(x, fine.Width, coarse.Width);
                *fine.At(x, y, z) += weight * float.MaxNative(float.Lerp(line[left], line[right], along), 0);
            }
        }
    }

    /// <summary>The voxels that a block touches along an axis.</summary>
    private static (int First, int End) Covered(int block, int blocks, int cells) =>
        ((int)((long)block * cells / blocks), (int)(((block + 1L) * cells + blocks - 1) / blocks));

    /// <summary>The blocks whose centres lie round a voxel's, and how far it is towards the second.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (int First, int Second, float Fraction) Between(int cell, int cells, int blocks)
    {
        int first = Grid.Split(float.MaxNative((cell + 0.5f) * ((float)blocks / cells) - 0.5f, 0), out float fraction);
        return (first, Math.Min(first + 1, blocks - 1), fraction);
    }
}
