using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.InteropServices;

namespace Lnst.Formats;

/// <summary>How a number is stored.</summary>
internal enum ScalarType
{
    Int8,
    UInt8,
    Int16,
    UInt16,
    Int32,
    UInt32,
    Int64,
    UInt64,
    Half,
    Float,
    Double,
}

/// <summary>Converts stored numbers. The machine is little-endian, as are all that .NET and libtorch share.</summary>
internal static class Scalars
{
    public static int Size(this ScalarType type) => type switch
    {
        ScalarType.Int8 or ScalarType.UInt8 => 1,
        ScalarType.Int16 or ScalarType.UInt16 or ScalarType.Half => 2,
        ScalarType.Int32 or ScalarType.UInt32 or ScalarType.Float => 4,
        _ => 8,
    };

    public static bool IsReal(this ScalarType type) => type >= ScalarType.Half;

    /// <summary>A float[] for reals, an int[] for integers that fit it, else a long[].</summary>
    public static Array NewArray(this ScalarType type, int length) =>
        type.IsReal() ? new float[length] : type <= ScalarType.Int32 ? new int[length] : new long[length];

    public static Array ToArray(this ScalarType type, ReadOnlySpan<byte> bytes, bool bigEndian)
    {
        Array array = type.NewArray(bytes.Length / type.Size());
        bytes = bytes[..(array.Length * type.Size())];
        if (array is float[] floats)
            type.Convert(bytes, floats.AsSpan(), bigEndian);
        else if (array is int[] ints)
            type.Convert(bytes, ints.AsSpan(), bigEndian);
        else
            type.Convert(bytes, ((long[])array).AsSpan(), bigEndian);
        return array;
    }

    public static void Convert<T>(this ScalarType type, ReadOnlySpan<byte> bytes, Span<T> to, bool bigEndian = false)
        where T : struct, INumberBase<T>
    {
        if (bigEndian)
        {
            byte[] swapped = bytes.ToArray();
            SwapBytes(swapped, type.Size());
            bytes = swapped;
        }
        Converter<T> convert = type switch
        {
            ScalarType.Int8 => Cast<sbyte, T>,
            ScalarType.UInt8 => Cast<byte, T>,
            ScalarType.Int16 => Cast<short, T>,
            ScalarType.UInt16 => Cast<ushort, T>,
            ScalarType.Int32 => Cast<int, T>,
            ScalarType.UInt32 => Cast<uint, T>,
            ScalarType.Int64 => Cast<long, T>,
            ScalarType.UInt64 => Cast<ulong, T>,
            ScalarType.Half => Cast<Half, T>,
            ScalarType.Float => Cast<float, T>,
            _ => Cast<double, T>,
        };
        convert(bytes, to);
    }

    public static void SwapBytes(Span<byte> bytes, int size)
    {
        if (size == 2)
            BinaryPrimitives.ReverseEndianness(MemoryMarshal.Cast<byte, short>(bytes), As<short>(bytes));
        else if (size == 4)
            BinaryPrimitives.ReverseEndianness(MemoryMarshal.Cast<byte, int>(bytes), As<int>(bytes));
        else if (size == 8)
            BinaryPrimitives.ReverseEndianness(MemoryMarshal.Cast<byte, long>(bytes), As<long>(bytes));
    }

    private static Span<T> As<T>(Span<byte> bytes)
        where T : struct => MemoryMarshal.Cast<byte, T>(bytes);

    private static void Cast<TFrom, TTo>(ReadOnlySpan<byte> bytes, Span<TTo> to)
        where TFrom : struct, INumberBase<TFrom>
        where TTo : struct, INumberBase<TTo>
    {
        if (typeof(TFrom) == typeof(TTo))
        {
            MemoryMarshal.Cast<byte, TTo>(bytes).CopyTo(to);
            return;
        }
        ReadOnlySpan<TFrom> from = MemoryMarshal.Cast<byte, TFrom>(bytes);
        for (int i = 0; i < from.Length; i++)
            to[i] = TTo.CreateTruncating(from[i]);
    }

    private delegate void Converter<T>(ReadOnlySpan<byte> bytes, Span<T> to);
}
