using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Lnst.Nodes.Operators.Fused;

/// <summary>The memory of a contiguous [z,y,x] tensor.</summary>
internal readonly unsafe struct Grid(float* data, Int3 size)
{
    public readonly float* Data = data;
    public readonly int Width = size.X;
    public readonly int Height = size.Y;
    public readonly int Depth = size.Z;
    public readonly nint Layer = (nint)size.X * size.Y;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public float* At(int x, int y, int z) => Data + z * Layer + (nint)y * Width + x;

    /// <summary>Whether cells first to first + count - 1 all lie on an axis of this size.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool Fits(int first, int count, int size) => (long)(uint)first + count <= size;
}

/// <summary>
/// The memory of a contiguous [3,N] tensor of positions, read so that a box's first cell centre is 0.
/// </summary>
internal readonly unsafe struct Points(Tensor positions, Box box)
{
    public readonly int Count = checked((int)positions.shape[1]);
    private readonly float* data = positions.Pointer<float>();
    private readonly float left = box.Min.X + 0.5f;
    private readonly float bottom = box.Min.Y + 0.5f;
    private readonly float back = box.Min.Z + 0.5f;

    public float X(int index) => data[index] - left;

    public float Y(int index) => data[(nint)Count + index] - bottom;

    public float Z(int index) => data[2 * (nint)Count + index] - back;
}

/// <summary>Eight cells of a grid, one to a vector lane.</summary>
internal interface ICells
{
    Vector256<float> Load();

    void Add(Vector256<float> values);
}

/// <summary>Four cells in x, in two neighbouring rows.</summary>
internal readonly unsafe struct TwoRows(float* first, nint row) : ICells
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector256<float> Load() => Vector256.Create(Vector128.Load(first), Vector128.Load(first + row));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(Vector256<float> values)
    {
        (Vector128.Load(first) + values.GetLower()).Store(first);
        (Vector128.Load(first + row) + values.GetUpper()).Store(first + row);
    }
}

/// <summary>Two rows of four cells, of which some may lie outside the grid.</summary>
internal readonly unsafe struct ClippedRows(Grid grid, int x, int y, int z) : ICells
{
    public Vector256<float> Load()
    {
        float* values = stackalloc float[8];
        for (int lane = 0; lane < 8; lane++)
            values[lane] = Inside(lane) ? *grid.At(x + lane % 4, y + lane / 4, z) : 0;
        return Vector256.Load(values);
    }

    public void Add(Vector256<float> values)
    {
        for (int lane = 0; lane < 8; lane++)
        {
            if (Inside(lane))
                *grid.At(x + lane % 4, y + lane / 4, z) += values[lane];
        }
    }

    private bool Inside(int lane) => Grid.Fits(x + lane % 4, 1, grid.Width) && Grid.Fits(y + lane / 4, 1, grid.Height);
}

/// <summary>A cube of 2 x 2 x 2 cells, x fastest. Each pair in x moves as one 64-bit word.</summary>
internal readonly unsafe struct Cube(float* first, nint row, nint layer) : ICells
{
    public static Vector256<float> X => Vector256.Create(0f, 1, 0, 1, 0, 1, 0, 1);

    public static Vector256<float> Y => Vector256.Create(0f, 0, 1, 1, 0, 0, 1, 1);

    public static Vector256<float> Z => Vector256.Create(0f, 0, 0, 0, 1, 1, 1, 1);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector256<float> Load() =>
        Vector256.Create(
            *(double*)first, *(double*)(first + row), *(double*)(first + layer), *(double*)(first + layer + row))
            .AsSingle();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(Vector256<float> values)
    {
        Vector256<double> sum = (Load() + values).AsDouble();
        *(double*)first = sum[0];
        *(double*)(first + row) = sum[1];
        *(double*)(first + layer) = sum[2];
        *(double*)(first + layer + row) = sum[3];
    }
}
