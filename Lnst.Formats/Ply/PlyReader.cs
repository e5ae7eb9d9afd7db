namespace Lnst.Formats;

/// <summary>The vertices of a PLY file, text or binary. Each scalar property becomes an attribute.</summary>
internal sealed class PlyReader(ByteReader reader)
{
    private readonly List<Element> elements = [];
    private bool binary;

    public static PointCloud Read(ByteReader reader)
    {
        var ply = new PlyReader(reader);
        ply.ReadHeader();
        foreach (Element element in ply.elements)
        {
            Array[] columns = ply.ReadElement(element);
            if (element.Name.ToLowerInvariant() is "vertex" or "vertices" or "point" or "particle")
                return ToPoints(element, columns);
        }
        throw new InvalidDataException("it has no vertex element.");
    }

    private static PointCloud ToPoints(Element element, Array[] columns)
    {
        var all = new PointCloud([], [.. element.Properties.Where(property => property.CountType is null)
            .Zip(columns, (property, values) => new PointAttribute(property.Name, 1, values))]);
        PointAttribute?[] axes = [all.Find("x"), all.Find("y"), all.Find("z")];
        if (axes is [null, ..] or [_, null, _])
            throw new InvalidDataException("its vertices have no x and y.");
        Array positions = SplitAttributes.Interleave(
            Array.ConvertAll(axes, axis => axis?.Values.AsFloats() ?? new float[element.Count]));
        return new PointCloud((float[])positions, [.. all.Attributes.Where(attribute => !axes.Contains(attribute))]);
    }

    private void ReadHeader()
    {
        // After "end_header\r", a \n belongs to the line only if the other lines end that way too.
        reader.SkipSpace();
        bool bareReturns = reader.Peek(5) is [_, _, _, (byte)'\r', not (byte)'\n'];
        reader.Line();
        while (reader.SkipSpace() && !reader.NextIs("end_header"))
        {
            string[] words = reader.Words();
            switch (words.Select(word => word.ToLowerInvariant()).ToArray())
            {
                case ["format", "ascii" or "binary_little_endian" or "binary_big_endian", ..] and [_, var format, ..]:
                    (binary, reader.BigEndian) = (format != "ascii", format == "binary_big_endian");
                    break;
                case ["element", _, var count]:
                    elements.Add(new Element(words[1], Limits.CheckPoints(reader.Count(count)), []));
                    break;
                case ["property", "list", var count, var type, _, ..] when elements.Count > 0:
                    elements[^1].Properties.Add(new Property(words[4], TypeOf(type), TypeOf(count)));
                    break;
                case ["property", var type, _, ..] when elements.Count > 0:
                    elements[^1].Properties.Add(new Property(string.Join(' ', words[2..]), TypeOf(type), null));
                    break;
                case ["format" or "element" or "property", ..]:
                    throw reader.Error($"'{TextScanner.Printable(string.Join(' ', words))}' is not valid PLY");
            }
        }
        if (bareReturns)
            reader.Skip("end_header\r".Length);
        else
            reader.Line();
    }

    /// <summary>The scalar properties' values. Lists are skipped.</summary>
    private Array[] ReadElement(Element element)
    {
        (ScalarType Type, int)[] columns =
            [.. element.Properties.Where(property => property.CountType is null).Select(scalar => (scalar.Type, 1))];
        if (element.Properties.Count == 0)
            return [];
        if (binary && columns.Length == element.Properties.Count)
            return PointRecords.ReadBinary(reader, element.Count, columns);

        reader.Claim(element.Count, element.Properties.Count, "rows");
        Array[] arrays = [.. columns.Select(column => column.Type.NewArray(element.Count))];
        for (int row = 0; row < element.Count; row++)
        {
            int column = 0;
            foreach (Property property in element.Properties)
            {
                if (property.CountType is { } countType)
                    ReadNumbers(property.Type, ReadNumbers(countType, 1).AsLongs()[0]);
                else if (binary)
                    reader.Numbers(property.Type, 1).CopyTo(arrays[column++], row);
                else
                    reader.ReadNumber(arrays[column++], row);
            }

            // Otherwise a missing or extra number would shift every later vertex without a sign.
            if (!binary && reader.Peek(64).TrimStart(" \t"u8) is [not ((byte)'\r' or (byte)'\n' or 0x1a), ..])
                throw reader.Error($"a {element.Name} does not have the {element.Properties.Count} values declared");
        }
        return arrays;
    }

    private Array ReadNumbers(ScalarType type, long count) =>
        binary ? reader.Numbers(type, count) : reader.TextNumbers(type, count);

    private ScalarType TypeOf(string name) => name switch
    {
        "char" or "int8" => ScalarType.Int8,
        "uchar" or "uint8" => ScalarType.UInt8,
        "short" or "int16" => ScalarType.Int16,
        "ushort" or "uint16" => ScalarType.UInt16,
        "int" or "int32" => ScalarType.Int32,
        "uint" or "uint32" => ScalarType.UInt32,
        "int64" => ScalarType.Int64,
        "uint64" => ScalarType.UInt64,
        "float" or "float32" => ScalarType.Float,
        "double" or "float64" => ScalarType.Double,
        _ => throw reader.Error($"'{TextScanner.Printable(name)}' is not a PLY type"),
    };

    private sealed record Element(string Name, int Count, List<Property> Properties);

    private sealed record Property(string Name, ScalarType Type, ScalarType? CountType);
}
