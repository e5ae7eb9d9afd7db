using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Lanes = System.Runtime.Intrinsics.Vector512<float>;

namespace Lnst.Nodes.Operators.Fused;

/// <summary>
/// Marches a band of rows at a time, a ray to a vector lane. A band reads each slice in one run of memory.
/// </summary>
internal sealed unsafe class RayMarch(Tensor slices, Rays rays)
{
    private const int BandRows = 8;

    private readonly Stack density = new(slices);
    private readonly int width = rays.Width;
    private readonly int height = rays.Height;
    private readonly int padded = (rays.Width / Lanes.Count + 1) * Lanes.Count;

    public int Bands => (height + BandRows - 1) / BandRows;

    /// <summary>Whether each ray meets one whole voxel of each slice, and each voxel one ray.</summary>
    public bool IsStraight { get; } = rays is { RowShear: 0, ColumnShear: 0 };

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    public void Forward(int band, float* image)
    {
        var (first, rows) = (band * BandRows, Math.Min(BandRows, height - band * BandRows));
        float extinction = rays.Extinction;
        using var scratch = new Scratch((1 + 2 * rows) * padded);
        float* samples = scratch.Data;
        new Span<float>(samples, (1 + 2 * rows) * padded).Clear();
        float* lights = samples + padded, sums = lights + rows * padded;
        new Span<float>(lights, rows * padded).Fill(1);
        for (int step = 0; step < rays.Size.Z; step++)
        {
            var taps = new Taps(rays, step);
            for (int row = 0; row < rows; row++)
            {
                float* light = lights + row * padded, sum = sums + row * padded;
                Foresee(density, taps, first + row);
                if (extinction == 0)
                    Exchange(density, taps, first + row, sum, toStack: false);
                if (extinction == 0 || !Sample(taps, first + row, samples))
                    continue;
                for (int i = 0; i < padded; i += Lanes.Count)
                {
                    Lanes d = Vector512.Load(samples + i);
                    Lanes through = Vector512.Load(light + i) * Transmittance(d * extinction);
                    through.Store(light + i);
                    (Vector512.Load(sum + i) + d * through).Store(sum + i);
                }
            }
        }

        for (int row = 0; row < rows; row++)
            Copy(sums + row * padded, image + (nint)(first + row) * width);
    }

    /// <summary>
    /// dI/dd_k = T_k - extinction * (what slice k and those behind it add to I). Straight rays set the result, and
    /// others add to it.
    /// </summary>
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    public void Backward(int band, float* image, float* gradient, Stack result)
    {
        var (first, rows) = (band * BandRows, Math.Min(BandRows, height - band * BandRows));
        float extinction = rays.Extinction;
        using var scratch = new Scratch((1 + 3 * rows) * padded);
        float* samples = scratch.Data;
        new Span<float>(samples, (1 + 3 * rows) * padded).Clear();
        float* lights = samples + padded, behinds = lights + rows * padded, weights = behinds + rows * padded;
        new Span<float>(lights, rows * padded).Fill(1);
        for (int row = 0; row < rows; row++)
        {
            Copy(image + (nint)(first + row) * width, behinds + row * padded);
            Copy(gradient + (nint)(first + row) * width, weights + row * padded);
        }

        for (int step = 0; step < rays.Size.Z; step++)
        {
            var taps = new Taps(rays, step);
            for (int row = 0; row < rows; row++)
            {
                float* light = lights + row * padded, behind = behinds + row * padded;
                float* weight = weights + row * padded;
                Foresee(density, taps, first + row);
                Foresee(result, taps, first + row);
                if (!Sample(taps, first + row, samples))
                    continue;
                for (int i = 0; i < padded; i += Lanes.Count)
                {
                    Lanes d = Vector512.Load(samples + i), rest = Vector512.Load(behind + i);
                    Lanes through = Vector512.Load(light + i) * Transmittance(d * extinction);
                    through.Store(light + i);
                    (rest - d * through).Store(behind + i);
                    ((through - rest * extinction) * Vector512.Load(weight + i)).Store(samples + i);
                }

                Deposit(taps, first + row, samples, result);
            }
        }
    }

    /// <summary>
    /// Sets one slice of the gradient where there is no extinction, and so the density does not matter.
    /// </summary>
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    public void Smear(int step, float* gradient, Stack result)
    {
        var taps = new Taps(rays, step);
        for (int y = 0; y < rays.Size.Y; y++)
            new Span<float>(result.Row(taps.Slice, y), rays.Size.X).Clear();
        for (int row = Math.Max(0, -taps.Top - 1); row < Math.Min(height, rays.Size.Y - taps.Top); row++)
            Exchange(result, taps, row, gradient + (nint)row * width, toStack: true);
    }

    /// <summary>
    /// exp(-depth). One slice is nearly always thin enough for the series, which is several times faster.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes Transmittance(Lanes depth)
    {
        if (!Vector512.LessThanAll(Vector512.Abs(depth), Vector512.Create(0.125f)))
            return Exp(-depth);
        Lanes sum = Vector512.Create(1f / 24) - depth * (1f / 120);
        sum = Vector512.Create(1f / 6) - depth * sum;
        sum = Vector512.Create(1f / 2) - depth * sum;
        return Lanes.One - depth * (Lanes.One - depth * sum);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static Lanes Exp(Lanes power) => Vector512.Exp(power);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Copy(float* from, float* to)
    {
        int last = width - Lanes.Count;
        if (last < 0)
        {
            for (int i = 0; i < width; i++)
                to[i] = from[i];
            return;
        }

        // The last vector overlaps the one before.
        for (int i = 0; i < last; i += Lanes.Count)
            Vector512.Load(from + i).Store(to + i);
        Vector512.Load(from + last).Store(to + last);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Foresee(Stack stack, Taps taps, int row) =>
        Rows.Prefetch(stack.Row(taps.Slice + (rays.Backwards ? -1 : 1), row + taps.Top), rays.Size.X);

    /// <summary>Reads what a row of rays meets in a slice. False if it passes the slice by.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Sample(Taps taps, int row, float* samples)
    {
        if (IsStraight)
        {
            Lanes.Zero.Store(samples + padded - Lanes.Count);
            Copy(density.Row(taps.Slice, row), samples);
            return true;
        }

        if (!Grid.Fits(row + taps.Top + 1, 1, rays.Size.Y + 1))
            return false;
        new Span<float>(samples, padded).Clear();
        Exchange(density, taps, row, samples, toStack: false);
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Deposit(Taps taps, int row, float* samples, Stack result)
    {
        if (IsStraight)
            Copy(samples, result.Row(taps.Slice, row));
        else
            Exchange(result, taps, row, samples, toStack: true);
    }

    /// <summary>Adds a slice's bilinear samples to a row of rays, or the other way round for the adjoint.</summary>
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private void Exchange(Stack stack, Taps taps, int row, float* samples, bool toStack)
    {
        for (int tap = 0; tap < 4; tap++)
        {
            var (y, x) = (row + taps.Top + tap / 2, taps.Left + tap % 2);
            float weight = (tap / 2 == 0 ? 1 - taps.Down : taps.Down) * (tap % 2 == 0 ? 1 - taps.Right : taps.Right);
            if (weight == 0 || !Grid.Fits(y, 1, rays.Size.Y))
                continue;
            int first = Math.Max(0, -x);
            int count = Math.Min(width, rays.Size.X - x) - first;
            float* voxels = stack.Row(taps.Slice, y) + x + first;
            Rows.AddWeighted(toStack ? samples + first : voxels, weight, toStack ? voxels : samples + first, count);
        }
    }

    /// <summary>The memory of a [slice,row,column] tensor whose columns are adjacent.</summary>
    internal readonly struct Stack(Tensor tensor)
    {
        private readonly float* data = tensor[0, 0].Pointer<float>();
        private readonly long sliceStride = tensor.stride(0);
        private readonly long rowStride = tensor.stride(1);

        public float* Row(int slice, int row) => data + slice * sliceStride + row * rowStride;
    }

    /// <summary>Where the first ray meets the slice of a step: the voxel, and the fractions beyond it.</summary>
    private readonly struct Taps
    {
        public readonly int Slice;
        public readonly int Top;
        public readonly int Left;
        public readonly float Down;
        public readonly float Right;

        public Taps(Rays rays, int step)
        {
            Slice = rays.Slice(step);
            Top = Grid.Split(rays.Row(Slice), out Down);
            Left = Grid.Split(rays.Column(Slice), out Right);
        }
    }
}
