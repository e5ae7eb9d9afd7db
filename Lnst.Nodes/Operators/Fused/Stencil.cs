using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Lanes = System.Runtime.Intrinsics.Vector256<float>;

namespace Lnst.Nodes.Operators.Fused;

/// <summary>Walks the cells within the support radius of each particle, eight at a time.</summary>
internal static unsafe class Stencil
{
    private static Lanes Columns => Vector256.Create(0f, 1, 2, 3, 0, 1, 2, 3);

    private static Lanes Rows => Vector256.Create(0f, 0, 0, 0, 1, 1, 1, 1);

    /// <summary>
    /// Runs a transfer for particles order[start] to order[end - 1], or start to end - 1 with no order.
    /// </summary>
    public static void Walk<T>(T transfer, Grid grid, Points points, float radius, int* order, int start, int end)
        where T : struct, ITransfer
    {
        if (radius <= 1 && grid.Depth > 1)
        {
            WalkTwo(transfer, grid, points, radius, order, start, end);
        }
        else if (radius <= 2)
        {
            WalkFour(transfer, grid, points, radius, order, start, end);
        }
        else
        {
            for (int i = start; i < end; i++)
                WalkAny(transfer, grid, points, radius, order is null ? i : order[i]);
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private static void WalkTwo<T>(T transfer, Grid grid, Points points, float radius, int* order, int start, int end)
        where T : struct, ITransfer
    {
        float scale = 2 / radius;
        for (int i = start; i < end; i++)
        {
            int particle = order is null ? i : order[i];
            int cx = Split(points.X(particle), out float fx);
            int cy = Split(points.Y(particle), out float fy);
            int cz = Split(points.Z(particle), out float fz);
            if (!Grid.Fits(cx, 2, grid.Width) || !Grid.Fits(cy, 2, grid.Height) || !Grid.Fits(cz, 2, grid.Depth))
            {
                WalkAny(transfer, grid, points, radius, particle);
                continue;
            }

            Lanes x = (Vector256.Create(fx) - Cube.X) * scale;
            Lanes y = (Vector256.Create(fy) - Cube.Y) * scale;
            Lanes z = (Vector256.Create(fz) - Cube.Z) * scale;
            transfer.Begin(particle);
            var cube = new Cube(grid.At(cx, cy, cz), grid.Width, grid.Layer);
            transfer.Visit(cube, x, y, z, Vector256.Sqrt(x * x + y * y + z * z));
            transfer.End(particle);
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private static void WalkFour<T>(T transfer, Grid grid, Points points, float radius, int* order, int start, int end)
        where T : struct, ITransfer
    {
        float scale = 2 / radius;
        nint row = grid.Width;
        for (int i = start; i < end; i++)
        {
            int particle = order is null ? i : order[i];
            int cx = Split(points.X(particle), out float fx) - 1;
            int cy = Split(points.Y(particle), out float fy) - 1;
            int cz = Split(points.Z(particle), out float fz) - 1;
            if (!Grid.Fits(cx, 4, grid.Width) || !Grid.Fits(cy, 4, grid.Height))
            {
                WalkAny(transfer, grid, points, radius, particle);
                continue;
            }

            Lanes x = (Vector256.Create(fx + 1) - Columns) * scale;
            Lanes low = (Vector256.Create(fy + 1) - Rows) * scale;
            Lanes high = (Vector256.Create(fy - 1) - Rows) * scale;
            Lanes lowSquared = x * x + low * low;
            Lanes highSquared = x * x + high * high;
            Lanes z = Vector256.Create((fz + 1) * scale);
            transfer.Begin(particle);
            float* cells = grid.At(cx, cy, cz);
            for (int layer = 0; layer < 4; layer++, cells += grid.Layer, z -= Vector256.Create(scale))
            {
                if ((uint)(cz + layer) >= (uint)grid.Depth)
                    continue;
                Lanes zSquared = z * z;
                transfer.Visit(new TwoRows(cells, row), x, low, z, Vector256.Sqrt(lowSquared + zSquared));
                transfer.Visit(new TwoRows(cells + 2 * row, row), x, high, z, Vector256.Sqrt(highSquared + zSquared));
            }

            transfer.End(particle);
        }
    }

    /// <summary>Any radius, anywhere: for wide kernels, and for particles at the edge of the grid.</summary>
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private static void WalkAny<T>(T transfer, Grid grid, Points points, float radius, int particle)
        where T : struct, ITransfer
    {
        float scale = 2 / radius;
        var (px, py, pz) = (points.X(particle), points.Y(particle), points.Z(particle));
        int First(float at) => (int)MathF.Max(0, MathF.Ceiling(at - radius));
        int Last(float at, int size) => (int)MathF.Min(size - 1, MathF.Floor(at + radius));
        var (lastX, lastY, lastZ) = (Last(px, grid.Width), Last(py, grid.Height), Last(pz, grid.Depth));
        transfer.Begin(particle);
        for (int cz = First(pz); cz <= lastZ; cz++)
        {
            Lanes z = Vector256.Create((pz - cz) * scale);
            for (int cy = First(py); cy <= lastY; cy += 2)
            {
                Lanes y = (Vector256.Create(py - cy) - Rows) * scale;
                for (int cx = First(px); cx <= lastX; cx += 4)
                {
                    Lanes x = (Vector256.Create(px - cx) - Columns) * scale;
                    Lanes r = Vector256.Sqrt(x * x + y * y + z * z);
                    if (Grid.Fits(cx, 4, grid.Width) && Grid.Fits(cy, 2, grid.Height))
                        transfer.Visit(new TwoRows(grid.At(cx, cy, cz), grid.Width), x, y, z, r);
                    else
                        transfer.Visit(new ClippedRows(grid, cx, cy, cz), x, y, z, r);
                }
            }
        }

        transfer.End(particle);
    }

    /// <summary>The whole part of a coordinate, and the fraction above it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Split(float at, out float fraction)
    {
        float whole = MathF.Floor(at);
        fraction = at - whole;
        return float.ConvertToIntegerNative<int>(whole);
    }
}
