using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Lnst.Nodes.Operators.Fused;

/// <summary>
/// Reads grids between their voxels. Coordinates count from the first voxel's centre; edge voxels repeat.
/// </summary>
internal static unsafe class Interpolation
{
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    public static void Cubic(Grid grid, Points points, float* results, int start, int end)
    {
        float* edge = stackalloc float[16];
        for (int i = start; i < end; i++)
        {
            int cx = Grid.Split(points.X(i), out float fx) - 1;
            int cy = Grid.Split(points.Y(i), out float fy) - 1;
            int cz = Grid.Split(points.Z(i), out float fz) - 1;
            Vector128<float> alongY = CatmullRom(fy);
            Vector128<float> alongZ = CatmullRom(fz);
            Vector128<float> sum = Vector128<float>.Zero;
            if (Grid.Fits(cx, 4, grid.Width) && Grid.Fits(cy, 4, grid.Height) && Grid.Fits(cz, 4, grid.Depth))
            {
                float* corner = grid.At(cx, cy, cz);
                sum = Plane(corner, grid.Width, alongY) * Lane(alongZ, 0)
                    + Plane(corner + grid.Layer, grid.Width, alongY) * Lane(alongZ, 1)
                    + Plane(corner + 2 * grid.Layer, grid.Width, alongY) * Lane(alongZ, 2)
                    + Plane(corner + 3 * grid.Layer, grid.Width, alongY) * Lane(alongZ, 3);
            }
            else
            {
                for (int z = 0; z < 4; z++)
                {
                    float* layer = grid.At(0, 0, Math.Clamp(cz + z, 0, grid.Depth - 1));
                    for (int y = 0; y < 4; y++)
                    {
                        float* row = layer + (nint)Math.Clamp(cy + y, 0, grid.Height - 1) * grid.Width;
                        for (int x = 0; x < 4; x++)
                            edge[4 * y + x] = row[Math.Clamp(cx + x, 0, grid.Width - 1)];
                    }

                    sum += Plane(edge, 4, alongY) * Lane(alongZ, z);
                }
            }

            results[i] = Vector128.Sum(sum * CatmullRom(fx));
        }
    }

    /// <summary>The weighted sum of four rows of four voxels.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<float> Plane(float* first, nint row, Vector128<float> weights) =>
        Vector128.Load(first) * Lane(weights, 0) + Vector128.Load(first + row) * Lane(weights, 1)
        + (Vector128.Load(first + 2 * row) * Lane(weights, 2) + Vector128.Load(first + 3 * row) * Lane(weights, 3));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<float> Lane(Vector128<float> values, int lane) =>
        Vector128.Shuffle(values, Vector128.Create(lane));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<float> CatmullRom(float t) =>
        ((Vector128.Create(-0.5f, 1.5f, -1.5f, 0.5f) * t + Vector128.Create(1, -2.5f, 2, -0.5f)) * t
            + Vector128.Create(-0.5f, 0, 0.5f, 0)) * t + Vector128.Create(0, 1f, 0, 0);
}
