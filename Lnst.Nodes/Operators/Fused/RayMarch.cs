using System.Numerics;
using System.Runtime.CompilerServices;

namespace Lnst.Nodes.Operators.Fused;

/// <summary>Marches one row of rays at a time, a ray to a vector lane.</summary>
internal sealed unsafe class RayMarch(Tensor slices, Rays rays)
{
    private readonly Stack density = new(slices);
    private readonly int width = rays.Width;
    private readonly int padded = (rays.Width / Vector<float>.Count + 1) * Vector<float>.Count;

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    public void Forward(int row, float* image)
    {
        fixed (float* samples = new float[3 * padded])
        {
            float* light = samples + padded;
            float* sum = light + padded;
            new Span<float>(light, padded).Fill(1);
            for (int step = 0; step < rays.Size.Z; step++)
            {
                Sample(row, rays.Slice(step), samples);
                for (int i = 0; i < padded; i += Vector<float>.Count)
                {
                    Vector<float> d = Vector.Load(samples + i);
                    if (d == Vector<float>.Zero)
                        continue;
                    Vector<float> through = Vector.Load(light + i) * Transmittance(d * rays.Extinction);
                    through.Store(light + i);
                    (Vector.Load(sum + i) + d * through).Store(sum + i);
                }
            }

            new Span<float>(sum, width).CopyTo(new Span<float>(image + (nint)row * width, width));
        }
    }

    /// <summary>dI/dd_k = T_k - extinction * (what slice k and those behind it add to I).</summary>
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    public void Backward(int row, float* image, float* gradient, Stack result)
    {
        fixed (float* samples = new float[4 * padded])
        {
            float* light = samples + padded;
            float* behind = light + padded;
            float* weight = behind + padded;
            new Span<float>(light, padded).Fill(1);
            new Span<float>(image + (nint)row * width, width).CopyTo(new Span<float>(behind, width));
            new Span<float>(gradient + (nint)row * width, width).CopyTo(new Span<float>(weight, width));
            for (int step = 0; step < rays.Size.Z; step++)
            {
                Sample(row, rays.Slice(step), samples);
                for (int i = 0; i < padded; i += Vector<float>.Count)
                {
                    Vector<float> d = Vector.Load(samples + i);
                    Vector<float> through = Vector.Load(light + i);
                    Vector<float> rest = Vector.Load(behind + i);
                    if (d != Vector<float>.Zero)
                    {
                        through *= Transmittance(d * rays.Extinction);
                        through.Store(light + i);
                        (rest - d * through).Store(behind + i);
                    }

                    ((through - rest * rays.Extinction) * Vector.Load(weight + i)).Store(samples + i);
                }

                Exchange(result, row, rays.Slice(step), samples, toStack: true);
            }
        }
    }

    /// <summary>
    /// exp(-depth). One slice is nearly always thin enough for the series, which is several times faster.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> Transmittance(Vector<float> depth)
    {
        if (!Vector.LessThanAll(Vector.Abs(depth), new Vector<float>(0.125f)))
            return Vector.Exp(-depth);
        Vector<float> sum = new Vector<float>(1f / 24) - depth * (1f / 120);
        sum = new Vector<float>(1f / 6) - depth * sum;
        sum = new Vector<float>(1f / 2) - depth * sum;
        return Vector<float>.One - depth * (Vector<float>.One - depth * sum);
    }

    private void Sample(int row, int slice, float* samples)
    {
        new Span<float>(samples, padded).Clear();
        Exchange(density, row, slice, samples, toStack: false);
    }

    /// <summary>Adds a slice's bilinear samples to a row of rays, or the other way round for the adjoint.</summary>
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private void Exchange(Stack stack, int row, int slice, float* samples, bool toStack)
    {
        int top = row + Stencil.Split(rays.Row(slice), out float down);
        int left = Stencil.Split(rays.Column(slice), out float right);
        for (int tap = 0; tap < 4; tap++)
        {
            var (y, x) = (top + tap / 2, left + tap % 2);
            float weight = (tap / 2 == 0 ? 1 - down : down) * (tap % 2 == 0 ? 1 - right : right);
            if (weight == 0 || !Grid.Fits(y, 1, rays.Size.Y))
                continue;
            int first = Math.Max(0, -x);
            int count = Math.Min(width, rays.Size.X - x) - first;
            float* cells = stack.Row(slice, y) + x + first;
            float* from = toStack ? samples + first : cells;
            float* to = toStack ? cells : samples + first;
            int i = 0;
            for (; i <= count - Vector<float>.Count; i += Vector<float>.Count)
                (Vector.Load(to + i) + Vector.Load(from + i) * weight).Store(to + i);
            for (; i < count; i++)
                to[i] += from[i] * weight;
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
}
