using System.Numerics;
using System.Runtime.CompilerServices;

namespace Lnst.Nodes.Operators.Fused;

/// <summary>One RK4 step through a staggered velocity, for a batch of particles at a time, one to a lane.</summary>
internal static unsafe class Advection
{
    private const int Batch = 64;

    /// <summary>
    /// Writes the [3,N] moves. The grid is the velocity's x component, with y and z behind it, at least 2 voxels wide.
    /// </summary>
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    public static void Step(Grid velocity, Points points, float time, float* moves, int start, int end)
    {
        float* origin = stackalloc float[3 * Batch], at = stackalloc float[3 * Batch];
        float* slope = stackalloc float[3 * Batch], sum = stackalloc float[3 * Batch];
        for (int first = start; first < end; first += Batch)
        {
            int count = Math.Min(Batch, end - first);
            for (int i = 0; i < count; i++)
            {
                origin[i] = points.X(first + i);
                origin[Batch + i] = points.Y(first + i);
                origin[2 * Batch + i] = points.Z(first + i);
            }

            new Span<float>(slope, 3 * Batch).Clear();
            new Span<float>(sum, 3 * Batch).Clear();
            for (int stage = 0; stage < 4; stage++)
            {
                Add(origin, slope, stage == 3 ? time : time / 2, at);
                for (int component = 0; component < 3; component++)
                    Sample(velocity, component, at, slope + component * Batch);
                Add(sum, slope, stage is 1 or 2 ? time / 3 : time / 6, sum);
            }

            for (nint axis = 0; axis < 3; axis++)
                new Span<float>(sum + axis * Batch, count).CopyTo(new(moves + axis * points.Count + first, count));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add(float* a, float* b, float weight, float* result)
    {
        for (int i = 0; i < 3 * Batch; i += Vector<float>.Count)
            (Vector.Load(a + i) + Vector.Load(b + i) * weight).Store(result + i);
    }

    /// <summary>
    /// Trilinear interpolation. Portable vectors cannot gather, so only the fetching is done particle by particle.
    /// </summary>
    [SkipLocalsInit]
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private static void Sample(Grid grid, int component, float* at, float* results)
    {
        int* voxels = stackalloc int[Batch];
        float* fractions = stackalloc float[3 * Batch];
        ulong* pairs = stackalloc ulong[4 * Batch];
        for (int i = 0; i < Batch; i += Vector<float>.Count)
        {
            Vector<int> x = Split(at + i, component == 0, grid.Width, fractions + i);
            Vector<int> y = Split(at + Batch + i, component == 1, grid.Height, fractions + Batch + i);
            Vector<int> z = Split(at + 2 * Batch + i, component == 2, grid.Depth, fractions + 2 * Batch + i);
            ((z * grid.Height + y) * grid.Width + x).Store(voxels + i);
        }

        float* values = grid.At(0, 0, component * grid.Depth);
        nint row = grid.Height > 1 ? grid.Width : 0, layer = grid.Depth > 1 ? grid.Layer : 0;
        for (int i = 0; i < Batch; i++)
        {
            float* corner = values + voxels[i];
            pairs[i] = *(ulong*)corner;
            pairs[Batch + i] = *(ulong*)(corner + row);
            pairs[2 * Batch + i] = *(ulong*)(corner + layer);
            pairs[3 * Batch + i] = *(ulong*)(corner + layer + row);
        }

        for (int i = 0; i < Batch; i += Vector<float>.Count)
        {
            Vector<float> x = Vector.Load(fractions + i), y = Vector.Load(fractions + Batch + i);
            Vector<float> near = Mix(Mix(pairs + i, x), Mix(pairs + Batch + i, x), y);
            Vector<float> far = Mix(Mix(pairs + 2 * Batch + i, x), Mix(pairs + 3 * Batch + i, x), y);
            Mix(near, far, Vector.Load(fractions + 2 * Batch + i)).Store(results + i);
        }
    }

    /// <summary>The lower of the two voxels round each coordinate. Edge voxels repeat.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<int> Split(float* coordinates, bool onFaces, int size, float* fractions)
    {
        Vector<float> at = Vector.Load(coordinates) + new Vector<float>(onFaces ? 0.5f : 0);
        at = Vector.MinNative(Vector.MaxNative(at, Vector<float>.Zero), new Vector<float>(size - 1));
        Vector<int> voxel =
            Vector.Max(Vector.Min(Vector.ConvertToInt32Native(at), new Vector<int>(size - 2)), Vector<int>.Zero);
        (at - Vector.ConvertToSingle(voxel)).Store(fractions);
        return voxel;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> Mix(ulong* pairs, Vector<float> t)
    {
        Vector<ulong> low = Vector.Load(pairs), high = Vector.Load(pairs + Vector<ulong>.Count);
        return Mix(
            Vector.AsVectorSingle(Vector.Narrow(low, high)),
            Vector.AsVectorSingle(Vector.Narrow(low >>> 32, high >>> 32)),
            t);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> Mix(Vector<float> a, Vector<float> b, Vector<float> t) => a + (b - a) * t;
}
