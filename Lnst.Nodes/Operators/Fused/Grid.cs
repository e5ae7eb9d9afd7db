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

    /// <summary>A tensor that is not contiguous is copied.</summary>
    public static Grid Of(Tensor tensor) => new(
        tensor.contiguous().Pointer<float>(), new Int3((int)tensor.size(2), (int)tensor.size(1), (int)tensor.size(0)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public float* At(int x, int y, int z) => Data + z * Layer + (nint)y * Width + x;

    /// <summary>Whether voxels first to first + count - 1 all lie on an axis of this size.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool Fits(int first, int count, int size) => (long)(uint)first + count <= size;

    /// <summary>The whole part of a coordinate, and the fraction above it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Split(float at, out float fraction)
    {
        // The scalar floor waits for whatever its register last held, which can chain a loop's turns together.
        float whole = Vector128.Floor(Vector128.CreateScalarUnsafe(at)).ToScalar();
        fraction = at - whole;
        return float.ConvertToIntegerNative<int>(whole);
    }
}

/// <summary>
/// The memory of a contiguous [3,N] tensor of positions, read so that a box's first voxel centre is 0.
/// </summary>
internal readonly unsafe struct Points(Tensor positions, Box box)
{
    public readonly int Count = checked((int)positions.shape[1]);
    private readonly float* data = positions.Pointer<float>();
    private readonly float left = box.Min.X + 0.5f;
    private readonly float bottom = box.Min.Y + 0.5f;
    private readonly float back = box.Min.Z + 0.5f;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public float X(int index) => data[index] - left;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public float Y(int index) => data[(nint)Count + index] - bottom;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public float Z(int index) => data[2 * (nint)Count + index] - back;
}
