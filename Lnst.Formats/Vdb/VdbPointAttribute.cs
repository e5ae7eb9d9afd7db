namespace Lnst.Formats;

/// <summary>One attribute of a point grid, gathered over the passes that store it.</summary>
internal sealed class VdbPointAttribute(string name, string valueType, string codec, VdbMetadata strings)
{
    private const int Strided = 1, Uniform = 2, Paged = 8;
    private const int ConstantStride = 8;

    private readonly List<(int Bytes, int Stride, int Layout)> leaves = [];
    private readonly Queue<(int Stored, int Size)> pages = [];
    private bool ragged;
    private byte[] page = [];
    private int pageUsed;

    public string Signature => $"{name} {valueType} {codec}";

    public void ReadLeafHeader(ByteReader reader)
    {
        // The size counts the two bytes of flags and the four of the point count.
        long bytes = reader.Int64() - 6;
        int flags = reader.Byte(), layout = reader.Byte();
        reader.Skip(4);
        int stride = (layout & Strided) != 0 ? reader.Int32() : 1;
        ragged |= (layout & Strided) != 0 && (flags & ConstantStride) == 0;
        leaves.Add((Limits.CheckCount(bytes, 1, reader.Length * Limits.DeflateRatio, "bytes"), stride, layout));
    }

    public void ReadPageSizes(ByteReader reader)
    {
        long left = 0;
        foreach (var leaf in leaves.Where(leaf => (leaf.Layout & Paged) != 0))
        {
            if (left == 0)
            {
                // A negative size marks a page that is not compressed.
                int stored = reader.Int32();
                left = stored > 0 ? reader.Int32() : -(long)stored;
                pages.Enqueue((stored, Limits.CheckCount(left, 1, Math.Abs((long)stored) * 256, "bytes")));
            }
            left -= leaf.Bytes;
        }
    }

    /// <summary>Null for groups, and for types that have no plain form.</summary>
    public PointAttribute? ReadValues(ByteReader reader, int[] counts)
    {
        byte[][] stored = [.. leaves.Select(leaf => ReadLeaf(reader, leaf.Bytes, leaf.Layout))];
        var (type, width) = StoredType();
        if (width == 0 || ragged || leaves.Exists(leaf => leaf.Stride != leaves[0].Stride))
            return null;

        int stride = Limits.CheckComponents(leaves[0].Stride), size = type.Size() * width;
        long Needed(int leaf) => (leaves[leaf].Layout & Uniform) != 0 ? size : (long)counts[leaf] * stride * size;
        if (Enumerable.Range(0, counts.Length).Any(leaf => stored[leaf].Length < Needed(leaf)))
            throw Damaged();
        byte[] all = new byte[Limits.CheckCount(counts.Sum() * (long)stride * size, 1, long.MaxValue, "bytes")];
        for (int leaf = 0, at = 0; leaf < counts.Length; leaf++)
        {
            int part = (int)Needed(leaf);
            for (int end = at + counts[leaf] * stride * size; at < end; at += part)
                stored[leaf].AsSpan(0, part).CopyTo(all.AsSpan(at));
        }
        Array values = Decode(type.ToArray(all, bigEndian: false), type);
        return new PointAttribute(name, stride * (codec == "uvec" ? 3 : width), values);
    }

    private static InvalidDataException Damaged() => new("it is damaged: a point attribute has the wrong size.");

    private static byte[] Unpack(ReadOnlySpan<byte> chunk)
    {
        // Small buffers are padded before compression, so the chunk's own size counts.
        byte[] bytes = new byte[Limits.CheckCount(Blosc.UnpackedSize(chunk), 1, chunk.Length * 256L, "bytes")];
        Blosc.Decompress(chunk, bytes);
        return bytes;
    }

    /// <summary>Two 7-bit coordinates on the positive face of an octahedron, under three sign bits.</summary>
    private static Double3 UnitVector(int bits)
    {
        int x = bits >> 7 & 63, y = bits & 127;
        if (x + y >= 127)
            (x, y) = (127 - x, 127 - y);
        int Sign(int bit) => (bits >> bit & 1) == 0 ? 1 : -1;
        var v = new Double3(Sign(15) * x, Sign(14) * y, Sign(13) * (126 - x - y));
        return v * (1 / v.Length);
    }

    private byte[] ReadLeaf(ByteReader reader, int bytes, int layout)
    {
        if ((layout & Paged) == 0)
        {
            bool compressed = (layout & Uniform) == 0 && reader.Byte() == 1;
            return compressed ? Unpack(reader.Take(bytes)) : reader.Take(bytes).ToArray();
        }
        if (pageUsed == page.Length && pages.TryDequeue(out var next))
        {
            page = next.Stored > 0 ? Unpack(reader.Take(next.Stored)) : reader.Take(next.Size).ToArray();
            page = page.Length >= next.Size ? page[..next.Size] : throw Damaged();
            pageUsed = 0;
        }
        return bytes <= page.Length - pageUsed ? page[pageUsed..(pageUsed += bytes)] : throw Damaged();
    }

    private (ScalarType Type, int Width) StoredType()
    {
        (ScalarType type, int width) = valueType switch
        {
            "bool" or "uint8" => (ScalarType.UInt8, 1),
            "int8" => (ScalarType.Int8, 1),
            "int16" => (ScalarType.Int16, 1),
            "quats" => (ScalarType.Float, 4),
            "quatd" => (ScalarType.Double, 4),
            "mat3s" => (ScalarType.Float, 9),
            "mat3d" => (ScalarType.Double, 9),
            "mat4s" => (ScalarType.Float, 16),
            "mat4d" => (ScalarType.Double, 16),
            _ => new VdbEncoding(valueType, false, 0).Value,
        };
        return codec switch
        {
            "null" or "str" => (type, width),
            "trnc" => (type.IsReal() ? ScalarType.Half : ScalarType.Int16, width),
            "fxpt8" or "ufxpt8" => (ScalarType.UInt8, width),
            "fxpt16" or "ufxpt16" => (ScalarType.UInt16, width),
            "uvec" => (ScalarType.UInt16, 1),
            _ => default,
        };
    }

    private Array Decode(Array stored, ScalarType type)
    {
        if (codec == "str")
            return Array.ConvertAll(stored.AsLongs(), index => strings.Text($"string:{index - 1}") ?? "");
        if (codec == "uvec")
        {
            float[] vectors = new float[stored.Length * 3];
            for (int i = 0; i < stored.Length; i++)
                vectors.SetPoint(i, UnitVector(((int[])stored)[i]));
            return vectors;
        }
        if (!codec.Contains("fxpt", StringComparison.Ordinal))
            return stored;
        float largest = type == ScalarType.UInt8 ? byte.MaxValue : ushort.MaxValue, offset = codec[0] == 'u' ? 0 : 0.5f;
        return Array.ConvertAll((int[])stored, value => value / largest - offset);
    }
}
