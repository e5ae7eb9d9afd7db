using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Lanes = System.Runtime.Intrinsics.Vector512<float>;
using Row = System.Runtime.Intrinsics.Vector256<float>;

namespace Lnst.Nodes.Operators.Fused;

/// <summary>
/// The rays that pass one slice of a tile, and the bilinear weights between the two. Along the columns the weights are
/// tents that are computed in the lanes, so the voxels may have any strides.
/// </summary>
internal readonly unsafe struct TileSlice
{
    public readonly int FirstColumn;
    public readonly int EndColumn;
    public readonly int FirstRow;
    public readonly int EndRow;

    /// <summary>Where ray (0, 0) is, from the centre of the slice's first voxel.</summary>
    private readonly Vector2 first;

    private readonly float pitch;
    private readonly nint offset;
    private readonly nint columnStride;
    private readonly nint rowStride;

    /// <param name="beam">The rays.</param>
    /// <param name="crossing">Where they cross the slice.</param>
    /// <param name="corner">The tile's, along the beam's columns and rows.</param>
    /// <param name="slice">The slice's place on the beam's axis.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public TileSlice(Beam beam, (Vector2 First, float Pitch) crossing, Vector2 corner, int slice)
    {
        (first, pitch) = (crossing.First - corner - new Vector2(0.5f), crossing.Pitch);
        offset = (slice & 7) << 3 * beam.Axis;
        (columnStride, rowStride) = (1 << 3 * beam.ColumnAxis, 1 << 3 * beam.RowAxis);
        if (pitch > 0)
        {
            (FirstColumn, EndColumn) = Between(first.X, pitch, beam.Columns);
            (FirstRow, EndRow) = Between(first.Y, pitch, beam.Rows);
        }
    }

    /// <summary>Adds the slice to the rays' samples. A row of those needs room for sixteen more.</summary>
    [SkipLocalsInit]
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Deposit(float* tile, float* samples, nint stride)
    {
        // A row of zeros lies before the voxels' rows, and another behind them.
        Lanes* rows = stackalloc Lanes[10];
        rows[0] = rows[9] = Lanes.Zero;
        nint down = rowStride;
        for (int column = FirstColumn; column < EndColumn; column += 16)
        {
            Lanes at = (Lanes.Indices + Vector512.Create((float)column)) * pitch + Vector512.Create(first.X);
            Lanes a = default, b = default, c = default, d = default;
            Lanes e = default, f = default, g = default, h = default;
            float* voxel = tile + offset;
            for (int x = 0; x < 8; x++, voxel += columnStride, at -= Lanes.One)
            {
                Lanes weight = Tent(at);
                (a, b) = (Add(a, weight, voxel[0]), Add(b, weight, voxel[down]));
                (c, d) = (Add(c, weight, voxel[2 * down]), Add(d, weight, voxel[3 * down]));
                (e, f) = (Add(e, weight, voxel[4 * down]), Add(f, weight, voxel[5 * down]));
                (g, h) = (Add(g, weight, voxel[6 * down]), Add(h, weight, voxel[7 * down]));
            }

            (rows[1], rows[2], rows[3], rows[4], rows[5], rows[6], rows[7], rows[8]) = (a, b, c, d, e, f, g, h);
            for (int row = FirstRow; row < EndRow; row++)
            {
                Lanes* pair = rows + Above(row, out float part);
                float* run = samples + row * stride + column;
                Add(Add(Vector512.Load(run), pair[0], 1 - part), pair[1], part).Store(run);
            }
        }
    }

    /// <summary>Sets the slice to the weighted sums of the rays' samples: the adjoint of Deposit.</summary>
    [SkipLocalsInit]
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Collect(float* samples, nint stride, float* tile)
    {
        Lanes* rows = stackalloc Lanes[10];
        Row* sums = stackalloc Row[8];
        Row a = default, b = default, c = default, d = default, e = default, f = default, g = default, h = default;
        for (int column = FirstColumn; column < EndColumn; column += 16)
        {
            new Span<Lanes>(rows, 10).Clear();
            for (int row = FirstRow; row < EndRow; row++)
            {
                Lanes* pair = rows + Above(row, out float part);
                Lanes run = Vector512.Load(samples + row * stride + column);
                (pair[0], pair[1]) = (Add(pair[0], run, 1 - part), Add(pair[1], run, part));
            }

            float* ray = (float*)(rows + 1);
            for (int i = column, end = Math.Min(column + 16, EndColumn); i < end; i++, ray++)
            {
                Row offsets = Vector256.Create(i * pitch + first.X) - Row.Indices;
                Row weight = Vector256.MaxNative(Row.One - Vector256.Abs(offsets), Row.Zero);
                (a, b) = (Add(a, weight, ray[0]), Add(b, weight, ray[16]));
                (c, d) = (Add(c, weight, ray[32]), Add(d, weight, ray[48]));
                (e, f) = (Add(e, weight, ray[64]), Add(f, weight, ray[80]));
                (g, h) = (Add(g, weight, ray[96]), Add(h, weight, ray[112]));
            }
        }

        (sums[0], sums[1], sums[2], sums[3], sums[4], sums[5], sums[6], sums[7]) = (a, b, c, d, e, f, g, h);
        for (int y = 0; y < 8; y++)
        {
            float* voxels = tile + offset + y * rowStride;
            if (columnStride == 1)
                sums[y].Store(voxels);
            for (int x = 0; x < 8 && columnStride > 1; x++)
                voxels[x * columnStride] = ((float*)(sums + y))[x];
        }
    }

    /// <summary>The rays that are less than a voxel from the centres 0 to 7.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (int First, int End) Between(float first, float pitch, int count)
    {
        int Next(float at) => (int)float.ClampNative(MathF.Ceiling((at - first) / pitch), 0, count);
        return (Next(-1), Next(8));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes Tent(Lanes offset) => Vector512.MaxNative(Lanes.One - Vector512.Abs(offset), Lanes.Zero);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes Add(Lanes sum, Lanes values, float weight) =>
        Vector512.MultiplyAddEstimate(values, Vector512.Create(weight), sum);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Row Add(Row sum, Row values, float weight) =>
        Vector256.MultiplyAddEstimate(values, Vector256.Create(weight), sum);

    /// <summary>The first of the two padded rows that a row of rays lies between, and how far beyond it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Above(int row, out float part) =>
        Grid.Split(float.ClampNative(row * pitch + first.Y + 1, 0, 8.999999f), out part);
}
