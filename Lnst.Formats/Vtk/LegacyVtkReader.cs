namespace Lnst.Formats;

/// <summary>The points and point data of a legacy VTK file, text or big-endian binary.</summary>
internal sealed class LegacyVtkReader(ByteReader reader)
{
    private readonly List<PointAttribute> attributes = [];
    private float[]? positions;
    private bool binary;
    private bool pointData;
    private int rows;

    public PointCloud Read()
    {
        reader.BigEndian = true;
        reader.Words();

        // The title is free text and may be empty, so the header ends at the line that names the encoding.
        string encoding = "";
        for (int line = 0; encoding is not ("ASCII" or "BINARY"); line++)
        {
            encoding = line < 8 ? reader.Line().ToUpperInvariant() : throw reader.Error("ASCII or BINARY is missing");
            binary = encoding == "BINARY";
        }
        while (reader.Words() is [var keyword, .. var rest])
            ReadSection([keyword.ToUpperInvariant(), .. rest]);
        return new PointCloud(positions ?? throw new InvalidDataException("it has no POINTS."), attributes);
    }

    private void ReadSection(string[] words)
    {
        switch (words)
        {
            case ["DATASET", var kind] when kind.ToUpperInvariant() is "STRUCTURED_POINTS" or "RECTILINEAR_GRID":
                throw new InvalidDataException("it is a VTK grid, and VTK is read as particles only. Save it as VDB.");
            case ["DATASET" or "DIMENSIONS" or "ASCII" or "BINARY", ..] or [['#', ..], ..]:
                break;
            case ["POINTS", var count, var type] when positions is null:
                positions = ReadArray(type, 3L * Limits.CheckPoints(reader.Count(count))).AsFloats();
                break;
            case ["CELLS" or "VERTICES" or "LINES" or "POLYGONS" or "TRIANGLE_STRIPS", var count, var size]:
                SkipCells(reader.Count(count), reader.Count(size));
                break;
            case ["CELL_TYPES", var count]:
                ReadArray("int", reader.Count(count));
                break;
            case ["POINT_DATA" or "CELL_DATA", var count]:
                (pointData, rows) = (words[0] == "POINT_DATA", reader.Count(count));
                if (pointData && rows != positions?.Length / 3)
                    throw reader.Error($"POINT_DATA is for {rows} points, but POINTS has {positions?.Length / 3 ?? 0}");
                break;
            case ["FIELD", _, var count]:
                ReadField(reader.Count(count));
                break;
            case ["METADATA"]:
                SkipMetadata();
                break;
            case ["LOOKUP_TABLE", _, var size]:
                ReadArray(binary ? "unsigned_char" : "float", 4L * reader.Count(size));
                break;
            default:
                ReadAttributeSection(words);
                break;
        }
    }

    private void ReadAttributeSection(string[] words)
    {
        (string type, int components) = words switch
        {
            ["SCALARS" or "GLOBAL_IDS" or "PEDIGREE_IDS" or "EDGE_FLAGS", _, var t] => (t, 1),
            ["SCALARS", _, var t, var n] => (t, reader.Count(n)),
            ["VECTORS" or "NORMALS", _, var t, ..] => (t, 3),
            ["TENSORS", _, var t] => (t, 9),
            ["TENSORS6", _, var t] => (t, 6),
            ["TEXTURE_COORDINATES", _, var n, var t] => (t, reader.Count(n)),
            ["COLOR_SCALARS", _, var n] => (binary ? "unsigned_char" : "float", reader.Count(n)),
            _ => throw reader.Error(
                $"'{TextScanner.Printable(string.Join(' ', words))}' is not a VTK section; a count above may be wrong"),
        };
        if (words[0] == "SCALARS")
            OptionalLine("LOOKUP_TABLE");
        ReadAttribute(words[1], components, rows, type);
    }

    private void ReadField(int arrays)
    {
        for (int read = 0; read < arrays; read++)
        {
            if (OptionalLine("METADATA") is not null)
                SkipMetadata();
            string[] words = reader.Words();
            if (words is [var name, var components, var tuples, var type])
                ReadAttribute(name, reader.Count(components), reader.Count(tuples), type);
            else if (words is not ["NULL_ARRAY"])
                throw words is [] ? new EndOfStreamException() : reader.Error("a FIELD array's header is malformed");
        }
    }

    private void ReadAttribute(string name, int components, int tuples, string type)
    {
        Array values = ReadArray(type, (long)Limits.CheckComponents(components) * tuples);
        if (pointData && tuples == rows)
            attributes.Add(new PointAttribute(Uri.UnescapeDataString(name), components, values));
    }

    /// <summary>From version 5 on, voxels are two arrays; before, one.</summary>
    private void SkipCells(int count, int size)
    {
        if (OptionalLine("OFFSETS") is not [_, var offsets])
        {
            ReadArray("int", size);
            return;
        }
        ReadArray(offsets, count);
        if (OptionalLine("METADATA") is not null)
            SkipMetadata();
        ReadArray(reader.Words() is [_, var type] ? type : throw reader.Error("CONNECTIVITY is missing"), size);
    }

    private void SkipMetadata()
    {
        while (reader.Remaining > 0 && reader.Line().Length > 0)
            continue;
    }

    /// <summary>Otherwise skips nothing: binary values may start with what looks like a space.</summary>
    private string[]? OptionalLine(string keyword)
    {
        long position = reader.Position;
        if (reader.SkipSpace() && reader.NextIs(keyword))
            return reader.Words();
        reader.Position = position;
        return null;
    }

    private Array ReadArray(string type, long count)
    {
        if (type.Equals("string", StringComparison.OrdinalIgnoreCase))
            return Enumerable.Range(0, reader.Claim(count, 1, "strings")).Select(_ => ReadString()).ToArray();
        ScalarType scalar = type.ToLowerInvariant() switch
        {
            "float" => ScalarType.Float,
            "double" => ScalarType.Double,
            "char" or "signed_char" or "vtktypeint8" => ScalarType.Int8,
            "unsigned_char" or "vtktypeuint8" => ScalarType.UInt8,
            "short" or "vtktypeint16" => ScalarType.Int16,
            "unsigned_short" or "vtktypeuint16" => ScalarType.UInt16,
            "int" or "vtkidtype" or "vtktypeint32" => ScalarType.Int32,
            "unsigned_int" or "vtktypeuint32" => ScalarType.UInt32,
            "long" or "vtktypeint64" => ScalarType.Int64,
            "unsigned_long" or "vtktypeuint64" => ScalarType.UInt64,
            _ => throw reader.Error($"arrays of type '{TextScanner.Printable(type)}' are not read"),
        };
        return binary ? reader.Numbers(scalar, count) : reader.TextNumbers(scalar, count);
    }

    private string ReadString()
    {
        if (!binary)
            return Uri.UnescapeDataString(reader.Line());

        // The first two bits say whether the length has 8, 4, 2 or 1 bytes.
        int first = reader.Byte();
        long length = first & 63;
        for (int left = (8 >> (first >> 6)) - 1; left > 0; left--)
            length = length << 8 | reader.Byte();
        return reader.Text(length);
    }
}
