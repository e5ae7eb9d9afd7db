using System.Numerics;
using System.Runtime.CompilerServices;

namespace Lnst.Nodes.Solvers.Liquids;

/// <summary>
/// The voxels of a tank, in flat arrays with a border of wall voxels. Positions are in voxels. Component a of a vector
/// field lives on each voxel's low face along axis a. A flat grid has one layer and no z component.
/// </summary>
internal sealed class StaggeredGrid
{
    private readonly int[] strides;

    public StaggeredGrid(int width, int height, int depth)
    {
        Size = new Vector3(width, height, depth);
        Axes = depth == 0 ? 2 : 3;
        strides = [1, width + 2, depth == 0 ? 0 : (width + 2) * (height + 2)];
        Count = (width + 2) * (height + 2) * (depth == 0 ? 1 : depth + 2);
        Wall = new bool[Count];
        Array.Fill(Wall, true);
        for (int z = 0; z < Math.Max(1, depth); z++)
        {
            for (int y = 0; y < height; y++)
                Array.Fill(Wall, false, CellOf(new Vector3(0, y, z)), width);
        }
    }

    public Vector3 Size { get; }

    public int Axes { get; }

    public int Count { get; }

    public bool[] Wall { get; }

    public ReadOnlySpan<int> Strides => strides.AsSpan(0, Axes);

    public float[][] NewVectorField() => [.. Enumerable.Range(0, Axes).Select(_ => new float[Count])];

    public int CellOf(Vector3 p) => (int)p.X + 1 + ((int)p.Y + 1) * strides[1] + ((int)p.Z + 1) * strides[2];

    /// <summary>The samples round a point: on the faces of an axis, or for axis -1 at the voxels' centres.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Corners Round(Vector3 p, int axis)
    {
        // Clamping mirrors the field in the walls, which lets the liquid slip along them.
        var half = new Vector3(axis == 0 ? 0 : 0.5f, axis == 1 ? 0 : 0.5f, axis == 2 ? 0 : 0.5f);
        Vector3 at = Vector3.MaxNative(Vector3.MinNative(p - half, Size - 2 * half), Vector3.Zero);
        return new Corners(CellOf(at), strides[1], strides[2], at - Vector3.Truncate(at));
    }

    /// <summary>Linear interpolation between eight samples, and its transpose.</summary>
    public readonly struct Corners(int first, int row, int layer, Vector3 fraction)
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public float Sample(float[] field) => layer == 0
            ? SampleLayer(field, first)
            : float.Lerp(SampleLayer(field, first), SampleLayer(field, first + layer), fraction.Z);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Splat(float[] field, float value)
        {
            SplatLayer(field, first, value * (1 - fraction.Z));
            if (layer != 0)
                SplatLayer(field, first + layer, value * fraction.Z);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private float SampleLayer(float[] field, int i) => float.Lerp(
            float.Lerp(field[i], field[i + 1], fraction.X),
            float.Lerp(field[i + row], field[i + row + 1], fraction.X),
            fraction.Y);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private void SplatLayer(float[] field, int i, float value)
        {
            var (low, high) = (value * (1 - fraction.Y), value * fraction.Y);
            field[i] += low * (1 - fraction.X);
            field[i + 1] += low * fraction.X;
            field[i + row] += high * (1 - fraction.X);
            field[i + row + 1] += high * fraction.X;
        }
    }
}
