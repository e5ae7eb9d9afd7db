using System.Buffers;
using MessagePack;

namespace Lnst.Formats;

/// <summary>
/// Our particle cache, in MessagePack: ["lnstp", version, count, positions, [[name, type, components, values]...]].
/// Numbers are little-endian binary blocks. Readers skip items appended to either array, so adding one needs no new
/// version.
/// </summary>
internal static class LnstpFile
{
    private const int Version = 1;

    public static PointCloud Read(ByteReader file)
    {
        var reader = new MessagePackReader(file.Take(file.Remaining).ToArray());
        int items = reader.ReadArrayHeader();
        reader.ReadString();
        if (reader.ReadInt32() is not Version and var version)
            throw new InvalidDataException($"it is a particle cache of version {version}. Update Lnst to read it.");
        if (items < 5)
            throw Damaged();

        int count = Limits.CheckPoints(reader.ReadInt32());
        float[] positions = (float[])ReadValues(ref reader, "f32", 3L * count);
        var attributes = new List<PointAttribute>();
        for (int left = reader.ReadArrayHeader(); left > 0; left--)
        {
            int fields = reader.ReadArrayHeader();
            string name = reader.ReadString() ?? "", type = reader.ReadString() ?? "";
            int components = Limits.CheckComponents(reader.ReadInt32());
            attributes.Add(new(name, components, ReadValues(ref reader, type, (long)count * components)));
            SkipItems(ref reader, fields - 4);
        }
        return new PointCloud(positions, attributes);
    }

    public static void Write(Stream stream, PointCloud points)
    {
        var buffer = new ArrayBufferWriter<byte>();
        var writer = new MessagePackWriter(buffer);
        writer.WriteArrayHeader(5);
        writer.Write("lnstp");
        writer.Write(Version);
        writer.Write(points.Count);
        WriteValues(ref writer, points.Positions);
        writer.WriteArrayHeader(points.Attributes.Count);
        foreach (var (name, components, values) in points.Attributes)
        {
            writer.WriteArrayHeader(4);
            writer.Write(name);
            writer.Write(values switch { float[] => "f32", int[] => "i32", long[] => "i64", _ => "str" });
            writer.Write(components);
            WriteValues(ref writer, values);
        }
        writer.Flush();
        stream.Write(buffer.WrittenSpan);
    }

    private static InvalidDataException Damaged() =>
        new("it is damaged: an attribute does not match the number of points. Write or copy it again.");

    /// <summary>Counts instead of recursing, so that no nesting can exhaust the stack.</summary>
    private static void SkipItems(ref MessagePackReader reader, long count)
    {
        for (; count > 0; count--)
        {
            if (reader.NextMessagePackType == MessagePackType.Array)
                count += reader.ReadArrayHeader();
            else if (reader.NextMessagePackType == MessagePackType.Map)
                count += 2L * reader.ReadMapHeader();
            else
                reader.Skip();
        }
    }

    private static Array ReadValues(ref MessagePackReader reader, string type, long count)
    {
        if (type == "str")
        {
            string[] texts = reader.ReadArrayHeader() == count ? new string[count] : throw Damaged();
            for (int i = 0; i < texts.Length; i++)
                texts[i] = reader.ReadString() ?? "";
            return texts;
        }
        ScalarType scalar = type switch
        {
            "f32" => ScalarType.Float,
            "i32" => ScalarType.Int32,
            "i64" => ScalarType.Int64,
            _ => throw Damaged(),
        };
        return reader.ReadBytes() is { } bytes && bytes.Length == count * scalar.Size()
            ? scalar.ToArray(bytes.FirstSpan, bigEndian: false)
            : throw Damaged();
    }

    private static void WriteValues(ref MessagePackWriter writer, Array values)
    {
        if (values is not string[] texts)
        {
            writer.Write(PointRecords.Bytes(values, 0, values.Length));
            return;
        }
        writer.WriteArrayHeader(texts.Length);
        foreach (string text in texts)
            writer.Write(text);
    }
}
