using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Lanes = System.Runtime.Intrinsics.Vector256<float>;

namespace Lnst.Nodes.Operators.Fused;

/// <summary>Kernels between a dense grid and one tile, whose corner is counted from the grid's.</summary>
internal static unsafe class TileKernels
{
    private const int Voxels = Tiles.Voxels;

    /// <summary>Copies the voxels that are in both, one way or the other.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Copy(Grid grid, Int3 corner, float* tile, bool toTile)
    {
        var (first, end) = (Math.Max(0, -corner.X), Math.Min(8, grid.Width - corner.X));
        for (int run = 0; run < 64; run++)
        {
            var (y, z) = (corner.Y + (run & 7), corner.Z + (run >> 3));
            if (!Grid.Fits(y, 1, grid.Height) || !Grid.Fits(z, 1, grid.Depth))
                continue;
            Span<float> dense = new(grid.At(corner.X + first, y, z), end - first);
            Span<float> packed = new(tile + 8 * run + first, end - first);
            (toTile ? dense : packed).CopyTo(toTile ? packed : dense);
        }
    }

    /// <summary>
    /// <see cref="TensorOperators.Displace"/>. Portable vectors cannot gather, so only the fetching is done voxel by
    /// voxel.
    /// </summary>
    /// <param name="grid">What is read.</param>
    /// <param name="corner">The tile's.</param>
    /// <param name="moves">The first of three planes.</param>
    /// <param name="results">The first of four: the value, and its slopes.</param>
    /// <param name="plane">From one plane to the next.</param>
    [SkipLocalsInit]
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Displace(Grid grid, Int3 corner, float* moves, float* results, nint plane)
    {
        int* voxels = stackalloc int[Voxels];
        float* parts = stackalloc float[3 * Voxels], values = stackalloc float[8 * Voxels];
        for (int at = 0; at < Voxels; at += 8)
        {
            var (x, y, z) = Centres(corner, at);
            Vector256<int> column = Split(x + Vector256.Load(moves + at), grid.Width, parts + at);
            Vector256<int> row = Split(y + Vector256.Load(moves + plane + at), grid.Height, parts + Voxels + at);
            Vector256<int> layer =
                Split(z + Vector256.Load(moves + 2 * plane + at), grid.Depth, parts + 2 * Voxels + at);
            ((layer * grid.Height + row) * grid.Width + column).Store(voxels + at);
        }

        nint right = grid.Width > 1 ? 1 : 0, up = grid.Height > 1 ? grid.Width : 0;
        nint back = grid.Depth > 1 ? grid.Layer : 0;
        for (int at = 0; at < Voxels; at++)
        {
            float* near = grid.Data + voxels[at], far = near + back, own = values + (at & ~7) * 8 + (at & 7);
            (own[0], own[8], own[16], own[24]) = (near[0], near[right], near[up], near[up + right]);
            (own[32], own[40], own[48], own[56]) = (far[0], far[right], far[up], far[up + right]);
        }

        for (int at = 0; at < Voxels; at += 8)
        {
            var v = (Lanes*)(values + 8 * at);
            Lanes u = Vector256.Load(parts + at), s = Vector256.Load(parts + Voxels + at);
            Lanes t = Vector256.Load(parts + 2 * Voxels + at);
            Lanes a = Mix(v[0], v[1], u), b = Mix(v[2], v[3], u), c = Mix(v[4], v[5], u), d = Mix(v[6], v[7], u);
            Lanes near = Mix(a, b, s), far = Mix(c, d, s);
            Lanes alongX = Mix(Mix(v[1] - v[0], v[3] - v[2], s), Mix(v[5] - v[4], v[7] - v[6], s), t);

            var (x, y, z) = Centres(corner, at);
            Lanes inside = Within(x, grid.Width) & Within(y, grid.Height) & Within(z, grid.Depth);
            (Mix(near, far, t) & inside).Store(results + at);
            (alongX & inside & Within(x + Vector256.Load(moves + at), grid.Width)).Store(results + plane + at);
            (Mix(b - a, d - c, t) & inside & Within(y + Vector256.Load(moves + plane + at), grid.Height))
                .Store(results + 2 * plane + at);
            ((far - near) & inside & Within(z + Vector256.Load(moves + 2 * plane + at), grid.Depth))
                .Store(results + 3 * plane + at);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (Lanes X, Lanes Y, Lanes Z) Centres(Int3 corner, int at) => (
        Lanes.Indices + Vector256.Create((float)corner.X), Vector256.Create((float)(corner.Y + (at >> 3 & 7))),
        Vector256.Create((float)(corner.Z + (at >> 6))));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes Within(Lanes at, int size) =>
        Vector256.GreaterThanOrEqual(at, Lanes.Zero) & Vector256.LessThanOrEqual(at, Vector256.Create(size - 1f));

    /// <summary>The lower of the two voxels round each coordinate. Edge voxels repeat.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<int> Split(Lanes at, int size, float* parts)
    {
        at = Vector256.MinNative(Vector256.MaxNative(at, Lanes.Zero), Vector256.Create(size - 1f));
        Vector256<int> voxel = Vector256.Max(
            Vector256.Min(Vector256.ConvertToInt32Native(at), Vector256.Create(size - 2)), Vector256<int>.Zero);
        (at - Vector256.ConvertToSingle(voxel)).Store(parts);
        return voxel;
    }

    /// <summary>Exact at both ends, so that a voxel that does not move keeps its bits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes Mix(Lanes a, Lanes b, Lanes t) => a * (Lanes.One - t) + b * t;
}
