using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Lnst.Nodes.Operators.Fused;

/// <summary>
/// Reads grids between their cells. Coordinates count from the first cell's centre; edge cells repeat.
/// </summary>
internal static unsafe class Interpolation
{
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    public static void Cubic(Grid grid, Points points, float* results, int start, int end)
    {
        float* edge = stackalloc float[4];
        for (int i = start; i < end; i++)
        {
            int cx = Stencil.Split(points.X(i), out float fx) - 1;
            int cy = Stencil.Split(points.Y(i), out float fy) - 1;
            int cz = Stencil.Split(points.Z(i), out float fz) - 1;
            Vector128<float> alongY = CatmullRom(fy);
            Vector128<float> alongZ = CatmullRom(fz);
            Vector128<float> sum = Vector128<float>.Zero;
            bool inside = Grid.Fits(cx, 4, grid.Width) && Grid.Fits(cy, 4, grid.Height);
            for (int z = 0; z < 4; z++)
            {
                int layer = Math.Clamp(cz + z, 0, grid.Depth - 1);
                Vector128<float> plane = Vector128<float>.Zero;
                if (inside)
                {
                    float* row = grid.At(cx, cy, layer);
                    plane = Vector128.Load(row) * alongY[0] + Vector128.Load(row + grid.Width) * alongY[1]
                        + Vector128.Load(row + 2 * grid.Width) * alongY[2]
                        + Vector128.Load(row + 3 * grid.Width) * alongY[3];
                }

                for (int y = 0; y < 4 && !inside; y++)
                {
                    float* row = grid.At(0, Math.Clamp(cy + y, 0, grid.Height - 1), layer);
                    for (int x = 0; x < 4; x++)
                        edge[x] = row[Math.Clamp(cx + x, 0, grid.Width - 1)];
                    plane += Vector128.Load(edge) * alongY[y];
                }

                sum += plane * alongZ[z];
            }

            results[i] = Vector128.Dot(sum, CatmullRom(fx));
        }
    }

    /// <summary>
    /// One RK4 step. The grid is the velocity's x component, with y and z behind it, at least 2 cells wide.
    /// </summary>
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    public static void Advect(Grid velocity, Points points, float time, float* moves, int start, int end)
    {
        // The four stages of a particle depend on each other, so a batch does one stage at a time.
        const int Batch = 64;
        Vector3* slope = stackalloc Vector3[Batch];
        Vector3* sum = stackalloc Vector3[Batch];
        for (int first = start; first < end; first += Batch)
        {
            int count = Math.Min(Batch, end - first);
            new Span<Vector3>(slope, count).Clear();
            new Span<Vector3>(sum, count).Clear();
            for (int stage = 0; stage < 4; stage++)
            {
                float reach = stage == 3 ? time : time / 2;
                float weight = stage is 1 or 2 ? time / 3 : time / 6;
                for (int i = 0; i < count; i++)
                {
                    Vector3 at =
                        new Vector3(points.X(first + i), points.Y(first + i), points.Z(first + i)) + slope[i] * reach;
                    slope[i] = Staggered(velocity, at);
                    sum[i] += slope[i] * weight;
                }
            }

            for (int i = 0; i < count; i++)
            {
                moves[first + i] = sum[i].X;
                moves[(nint)points.Count + first + i] = sum[i].Y;
                moves[2 * (nint)points.Count + first + i] = sum[i].Z;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector3 Staggered(Grid grid, Vector3 at)
    {
        nint component = grid.Layer * grid.Depth;
        Vector128<float> where = at.AsVector128();
        return new Vector3(
            Linear(grid, 0, where + Vector128.Create(0.5f, 0, 0, 0)),
            Linear(grid, component, where + Vector128.Create(0, 0.5f, 0, 0)),
            Linear(grid, 2 * component, where + Vector128.Create(0, 0, 0.5f, 0)));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static float Linear(Grid grid, nint offset, Vector128<float> at)
    {
        Vector128<int> last = Vector128.Create(grid.Width, grid.Height, grid.Depth, 1) - Vector128<int>.One;
        at = Vector128.MinNative(Vector128.MaxNative(at, Vector128<float>.Zero), Vector128.ConvertToSingle(last));
        Vector128<int> cell = Vector128.Max(
            Vector128.Min(Vector128.ConvertToInt32Native(at), last - Vector128<int>.One), Vector128<int>.Zero);
        Vector128<float> t = at - Vector128.ConvertToSingle(cell);
        Vector256<float> weights = Vector256.Abs(Vector256.Create(1 - t[0]) - Cube.X)
            * Vector256.Abs(Vector256.Create(1 - t[1]) - Cube.Y) * Vector256.Abs(Vector256.Create(1 - t[2]) - Cube.Z);
        float* first = grid.At(cell[0], cell[1], cell[2]) + offset;
        var cube = new Cube(first, grid.Height > 1 ? grid.Width : 0, grid.Depth > 1 ? grid.Layer : 0);
        return Vector256.Sum(cube.Load() * weights);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<float> CatmullRom(float t) =>
        ((Vector128.Create(-0.5f, 1.5f, -1.5f, 0.5f) * t + Vector128.Create(1, -2.5f, 2, -0.5f)) * t
            + Vector128.Create(-0.5f, 0, 0.5f, 0)) * t + Vector128.Create(0, 1f, 0, 0);
}
