using System.Runtime.InteropServices;

namespace Lnst.Formats;

/// <summary>Tables stored one point after another, as PLY and classic Houdini files store them.</summary>
internal static class PointRecords
{
    private const int BlockRows = 4096;

    /// <summary>Reads fixed-size rows into one array for each column.</summary>
    public static Array[] ReadBinary(ByteReader reader, int rows, IReadOnlyList<(ScalarType Type, int Width)> columns)
    {
        int stride = columns.Sum(column => column.Type.Size() * column.Width);
        reader.Claim(rows, stride, "points");
        Array[] arrays = [.. columns.Select(column => column.Type.NewArray(checked(rows * column.Width)))];
        for (int first = 0; first < rows; first += BlockRows)
        {
            int count = Math.Min(BlockRows, rows - first), offset = 0;
            ReadOnlySpan<byte> block = reader.Take((long)count * stride);
            foreach (var ((type, width), array) in columns.Zip(arrays))
            {
                int size = type.Size() * width;
                byte[] bytes = new byte[count * size];
                for (int row = 0; row < count; row++)
                    block.Slice(row * stride + offset, size).CopyTo(bytes.AsSpan(row * size));
                type.ToArray(bytes, reader.BigEndian).CopyTo(array, first * width);
                offset += size;
            }
        }
        return arrays;
    }

    public static Array[] ReadText(ByteReader reader, int rows, IReadOnlyList<(ScalarType Type, int Width)> columns)
    {
        reader.Claim(rows, columns.Sum(column => column.Width), "points");
        Array[] arrays = [.. columns.Select(column => column.Type.NewArray(checked(rows * column.Width)))];
        for (int row = 0; row < rows; row++)
        {
            for (int column = 0; column < arrays.Length; column++)
            {
                for (int i = 0, width = columns[column].Width; i < width; i++)
                    reader.ReadNumber(arrays[column], row * width + i);
            }
        }
        return arrays;
    }

    /// <summary>Writes rows from arrays of primitive numbers, each a whole number of values for every row.</summary>
    public static void Write(Stream stream, int rows, IReadOnlyList<Array> columns, bool bigEndian)
    {
        if (rows == 0)
            return;
        int stride = columns.Sum(column => ElementSize(column) * (column.Length / rows));
        byte[] block = new byte[Math.Min(rows, BlockRows) * stride];
        for (int first = 0; first < rows; first += BlockRows)
        {
            int count = Math.Min(BlockRows, rows - first), offset = 0;
            foreach (Array column in columns)
            {
                int width = column.Length / rows, size = ElementSize(column) * width;
                byte[] bytes = Bytes(column, first * width, count * width).ToArray();
                if (bigEndian)
                    Scalars.SwapBytes(bytes, ElementSize(column));
                for (int row = 0; row < count; row++)
                    bytes.AsSpan(row * size, size).CopyTo(block.AsSpan(row * stride + offset));
                offset += size;
            }
            stream.Write(block, 0, count * stride);
        }
    }

    public static ReadOnlySpan<byte> Bytes(Array values, int start, int count) => values switch
    {
        float[] floats => MemoryMarshal.AsBytes(floats.AsSpan(start, count)),
        int[] ints => MemoryMarshal.AsBytes(ints.AsSpan(start, count)),
        long[] longs => MemoryMarshal.AsBytes(longs.AsSpan(start, count)),
        _ => ((byte[])values).AsSpan(start, count),
    };

    private static int ElementSize(Array values) => values switch { byte[] => 1, long[] => 8, _ => 4 };
}
