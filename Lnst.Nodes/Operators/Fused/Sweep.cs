using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Lanes = System.Runtime.Intrinsics.Vector512<float>;

namespace Lnst.Nodes.Operators.Fused;

/// <summary>Rows and layers of a grid, over its whole width. The ends are not included.</summary>
internal readonly record struct Tile(int Y, int EndY, int Z, int EndZ);

/// <summary>The grids that a transfer reads or writes. Any may be null.</summary>
internal readonly unsafe struct Operands(float* voxels, float* factor, float* other)
{
    public readonly float* Cells = voxels;
    public readonly float* Factor = factor;
    public readonly float* Other = other;
}

/// <summary>
/// Moves values between particles and a block of 4 x 4 x 4 voxels beside each, a tile at a time. The block starts at
/// the particle's rounded-down position plus a shift.
/// </summary>
/// <remarks>
/// The sweep goes along z with a buffer of four layers, laid out [y,x,z modulo 4]. A block is then four vectors of
/// sixteen voxels, which stay in the cache. Each layer is copied once, and only where particles reach it.
/// </remarks>
internal sealed unsafe class Sweep(Pencils pencils, Int3 size, float radius, Int3 shift)
{
    private readonly int margin = 2 * pencils.Reach + 4;
    private readonly nint pitch = 4 * (size.X + 2 * (2 * pencils.Reach + 4));

    /// <summary>
    /// Sets a tile's voxels to offset + factor * splat. Either may be null, and the offset may be the result itself.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Splat(Tile tile, float* values, float* result, float* factor, float* offset, bool rectify)
    {
        using var buffer = new Buffer(this, tile.Y - 3, tile.EndY + 3);
        for (int z = tile.Z - 3; z < tile.EndZ; z++)
        {
            Walk(new Deposit(values), buffer, tile.Y - 3, tile.EndY, z, new Operands(result, factor, offset), z);
            for (int y = tile.Y; y < tile.EndY; y++)
            {
                var (first, end) = Reached(y, z);
                float* voxels = buffer.Row(y) + (z & 3), row = buffer.Spare;
                for (nint x = first; x < end; x++)
                {
                    row[x] = voxels[4 * x];
                    voxels[4 * x] = 0;
                }

                if (z >= tile.Z)
                {
                    nint at = ((nint)z * size.Y + y) * size.X;
                    if (factor is not null)
                        Rows.Multiply(row + first, factor + at + first, row + first, end - first);
                    Rows.Add(row, offset is null ? buffer.Zeros : offset + at, rectify, result + at, size.X);
                }

                new Span<float>(row + first, end - first).Clear();
            }
        }
    }

    /// <summary>
    /// Runs a transfer on (voxels + lift) * factor * (other > 0), for the particles whose blocks start in a tile.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Gather<T>(Tile tile, T transfer, Operands grids, float lift)
        where T : struct, ITransfer
    {
        using var buffer = new Buffer(this, tile.Y, tile.EndY + 3);
        float* grid = grids.Cells, factor = grids.Factor, gate = grids.Other;
        for (int z = tile.Z; z < tile.EndZ + 3; z++)
        {
            for (int y = Math.Max(tile.Y, 0); y < Math.Min(tile.EndY + 3, size.Y); y++)
            {
                var (first, end) = Reached(y, z);
                nint at = ((nint)z * size.Y + y) * size.X;
                bool inside = Grid.Fits(z, 1, size.Z);
                float* voxels = buffer.Row(y) + (z & 3), row = inside ? grid + at : buffer.Zeros;
                if (inside && lift != 0)
                {
                    Rows.Raise(row + first, lift, buffer.Spare + first, end - first);
                    row = buffer.Spare;
                }

                if (inside && factor is not null)
                {
                    Rows.Multiply(row + first, factor + at + first, buffer.Spare + first, end - first);
                    row = buffer.Spare;
                }

                if (inside && gate is not null)
                {
                    Rows.Gate(row + first, gate + at + first, buffer.Spare + first, end - first);
                    row = buffer.Spare;
                }

                for (nint x = first; x < end; x++)
                    voxels[4 * x] = row[x];
            }

            if (z - 3 >= tile.Z)
                Walk(transfer, buffer, tile.Y, tile.EndY, z - 3, grids, z + 1);
        }
    }

    /// <summary>The voxels of a row that lie in any particle's block.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (int First, int End) Reached(int y, int z)
    {
        var (least, most) = pencils.Extent(y - shift.Y, z - shift.Z);
        int first = Math.Clamp(least + shift.X, 0, size.X);
        return (first, Math.Clamp(most + shift.X + 4, first, size.X));
    }

    /// <summary>
    /// Visits the blocks that start in layer z, in some rows. That is all arithmetic, so meanwhile it has the same rows
    /// of the grids' next layer fetched.
    /// </summary>
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private void Walk<T>(T transfer, Buffer buffer, int firstY, int endY, int z, Operands grids, int next)
        where T : struct, ITransfer
    {
        nint up = pitch;
        Member* sorted = pencils.Sorted;
        Lanes scale = Vector512.Create(2 / radius);
        Vector512<int> lane = Vector512<int>.Indices;
        Lanes Back(Vector512<int> voxels, int first) =>
            Vector512.ConvertToSingle(Vector512.Create(-first) - voxels) * Vector512.Create(2 / radius);
        Lanes columns = Back(lane >> 2, shift.X), rows = Back(Vector512<int>.Zero, shift.Y);
        Lanes layers = Back(lane - Vector512.Create(z) & Vector512.Create(3), shift.Z);
        for (int y = firstY; y < endY; y++)
        {
            Foresee(grids, y, next, whole: typeof(T) == typeof(Deposit));
            var (start, end) = pencils.Members(y - shift.Y, z - shift.Z);
            float* row = buffer.Row(y) + 4 * shift.X;
            for (Member* member = sorted + start, last = sorted + end; member < last; member++)
            {
                float* voxels = row + 4 * (nint)Grid.Split(member->X, out float fraction);
                Lanes dx = Vector512.MultiplyAddEstimate(Vector512.Create(fraction), scale, columns);
                Lanes dy = Vector512.MultiplyAddEstimate(Vector512.Create(member->Y), scale, rows);
                Lanes dz = Vector512.MultiplyAddEstimate(Vector512.Create(member->Z), scale, layers);
                Lanes across = Vector512.MultiplyAddEstimate(dx, dx, dz * dz);
                Lanes dy1 = dy - scale, dy2 = dy1 - scale, dy3 = dy2 - scale;
                Lanes r0 = Distance(dy, across), r1 = Distance(dy1, across);
                Lanes r2 = Distance(dy2, across), r3 = Distance(dy3, across);
                transfer.Begin(member->Particle);
                transfer.Visit(voxels, dx, dy, dz, r0);
                transfer.Visit(voxels + up, dx, dy1, dz, r1);
                transfer.Visit(voxels + 2 * up, dx, dy2, dz, r2);
                transfer.Visit(voxels + 3 * up, dx, dy3, dz, r3);
                transfer.End(member->Particle);
            }
        }
    }

    /// <summary>A splat writes whole rows, and everything else touches only the voxels that particles reach.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Foresee(Operands grids, int y, int z, bool whole)
    {
        if (!Grid.Fits(y, 1, size.Y) || !Grid.Fits(z, 1, size.Z))
            return;
        var (first, end) = Reached(y, z);
        nint at = ((nint)z * size.Y + y) * size.X;
        if (grids.Factor is not null)
            Rows.Prefetch(grids.Factor + at + first, end - first);
        (first, end) = whole ? (0, size.X) : (first, end);
        Rows.Prefetch(grids.Cells + at + first, end - first);
        if (grids.Other is not null)
            Rows.Prefetch(grids.Other + at + first, end - first);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes Distance(Lanes along, Lanes acrossSquared) =>
        Vector512.Sqrt(Vector512.MultiplyAddEstimate(along, along, acrossSquared));

    /// <summary>Four layers of some rows, with room at both ends of each, and two plain rows. All start as 0.</summary>
    private readonly struct Buffer : IDisposable
    {
        private readonly float* origin;
        private readonly nint pitch;

        public Buffer(Sweep sweep, int firstY, int endY)
        {
            pitch = sweep.pitch;
            Zeros = (float*)NativeMemory.AllocZeroed((nuint)(pitch * (endY - firstY + 2)), sizeof(float));
            origin = Zeros + (2 - firstY) * pitch + 4 * sweep.margin;
        }

        public float* Zeros { get; }

        public float* Spare => Zeros + pitch;

        public float* Row(int y) => origin + y * pitch;

        public void Dispose() => NativeMemory.Free(Zeros);
    }
}
