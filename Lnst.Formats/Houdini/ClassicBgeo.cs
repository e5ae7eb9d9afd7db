using System.Buffers.Binary;
using System.Text;

namespace Lnst.Formats;

/// <summary>Houdini's binary geometry from before version 12, which SPH tools still use. Big-endian.</summary>
internal static class ClassicBgeo
{
    private const int Version = 5;
    private const int Float = 0, Integer = 1, Index = 4, Vector = 5;

    public static PointCloud Read(ByteReader reader)
    {
        reader.BigEndian = true;
        reader.Skip("BgeoV".Length);
        if (reader.Int32() is not Version and var version)
            throw new InvalidDataException($"it is classic bgeo of version {version}; only {Version} is read.");
        int points = Limits.CheckPoints(reader.Int32());
        reader.Skip(12); // the numbers of primitives and of two kinds of groups
        int count = reader.Claim(reader.Int32(), 8, "attributes");
        reader.Skip(12); // the numbers of vertex, primitive and detail attributes
        List<ClassicAttribute> attributes = [.. Enumerable.Range(0, count).Select(_ => ReadAttribute(reader))];
        Array[] columns = PointRecords.ReadBinary(reader, points, ClassicAttribute.Columns(attributes));
        return ClassicAttribute.ToPoints(attributes, columns);
    }

    public static void Write(Stream stream, PointCloud points)
    {
        List<PointAttribute> attributes =
            AttributeNames.Sanitize(points.Attributes.SelectMany(SplitAttributes.Narrow), "P", "Pw");
        stream.Write("BgeoV"u8);
        foreach (int number in (int[])[Version, points.Count, 0, 0, 0, attributes.Count, 0, 0, 0])
            WriteNumber(stream, number, 4);

        float[] weights = new float[points.Count];
        Array.Fill(weights, 1);
        List<Array> columns = [points.Positions, weights, .. attributes.Select(one => WriteAttribute(stream, one))];
        PointRecords.Write(stream, points.Count, columns, bigEndian: true);
        stream.Write([0x00, 0xff]); // an empty section of extras
    }

    private static ClassicAttribute ReadAttribute(ByteReader reader)
    {
        string name = reader.Text(ReadLength(reader));
        int size = Limits.CheckComponents(ReadLength(reader));

        // The upper half of the type says how the values transform.
        int type = reader.Int32() & 0xffff;
        if (type == Index)
        {
            int count = reader.Claim(reader.Int32(), 2, "strings");
            string[] strings = [.. Enumerable.Range(0, count).Select(_ => reader.Text(ReadLength(reader)))];
            return new ClassicAttribute(name, size, ScalarType.Int32, strings);
        }
        if (type is not (Float or Integer or Vector))
            throw new InvalidDataException($"attribute '{TextScanner.Printable(name)}' has the unknown type {type}.");
        reader.Skip(4 * size); // defaults
        return new ClassicAttribute(name, size, type == Integer ? ScalarType.Int32 : ScalarType.Float);
    }

    private static int ReadLength(ByteReader reader) => reader.UInt16() is not ushort.MaxValue and var length
        ? length
        : reader.Int32();

    /// <summary>Writes the declaration, and returns the values to store for the points.</summary>
    private static Array WriteAttribute(Stream stream, PointAttribute attribute)
    {
        WriteText(stream, attribute.Name);
        WriteNumber(stream, attribute.Components, 2);
        if (attribute.Values is string[] texts)
        {
            var table = new OrderedDictionary<string, int>();
            int[] indices =
                Array.ConvertAll(texts, text => table.TryAdd(text, table.Count) ? table.Count - 1 : table[text]);
            WriteNumber(stream, Index, 4);
            WriteNumber(stream, table.Count, 4);
            foreach (string text in table.Keys)
                WriteText(stream, text);
            return indices;
        }

        // Houdini rotates vectors with their geometry, which would be wrong for a colour.
        bool direction = attribute is { Components: 3, Name: "v" or "velocity" or "vel" or "N" };
        WriteNumber(stream, (attribute.Values is int[]) ? Integer : direction ? Vector : Float, 4);
        stream.Write(new byte[4 * attribute.Components]);
        return attribute.Values;
    }

    private static void WriteText(Stream stream, string text)
    {
        byte[] bytes = Encoding.UTF8.GetBytes(text);
        WriteNumber(stream, bytes.Length <= short.MaxValue ? bytes.Length : -1, 2);
        if (bytes.Length > short.MaxValue)
            WriteNumber(stream, bytes.Length, 4);
        stream.Write(bytes);
    }

    private static void WriteNumber(Stream stream, int value, int size)
    {
        Span<byte> bytes = stackalloc byte[4];
        BinaryPrimitives.WriteInt32BigEndian(bytes, value);
        stream.Write(bytes[^size..]);
    }
}
