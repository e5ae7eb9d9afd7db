using System.Text;

namespace Lnst.Formats;

/// <summary>Houdini's text geometry from before version 12.</summary>
internal static class ClassicGeo
{
    public static PointCloud Read(ByteReader reader)
    {
        reader.Words();
        var counts = new Dictionary<string, int>(StringComparer.OrdinalIgnoreCase);
        while (reader.SkipSpace() && reader.NextIs("N"))
            counts[Word(reader)] = reader.Count(Word(reader));
        if (!counts.TryGetValue("NPoints", out int points))
            throw reader.Error("the header has no NPoints");

        int count = reader.Claim(counts.GetValueOrDefault("NPointAttrib"), 6, "attributes");
        if (count > 0 && !Word(reader).Equals("PointAttrib", StringComparison.OrdinalIgnoreCase))
            throw reader.Error("PointAttrib should follow the header");
        List<ClassicAttribute> attributes = [.. Enumerable.Range(0, count).Select(_ => ReadAttribute(reader))];
        Array[] columns =
            PointRecords.ReadText(reader, Limits.CheckPoints(points), ClassicAttribute.Columns(attributes));

        // Otherwise a missing or extra number would shift every later point without a sign.
        if (reader.SkipSpace() && !char.IsAsciiLetter((char)reader.Peek(1)[0]))
            throw reader.Error($"there are more numbers than {points} points need");
        return ClassicAttribute.ToPoints(attributes, columns);
    }

    private static ClassicAttribute ReadAttribute(ByteReader reader)
    {
        string name = Word(reader);
        int size = Limits.CheckComponents(reader.Integer());
        string type = Word(reader).Split(':')[0].ToLowerInvariant();
        if (type == "index")
        {
            int count = reader.Claim(reader.Integer(), 2, "strings");
            return new(name, size, ScalarType.Int32, [.. Enumerable.Range(0, count).Select(_ => Word(reader))]);
        }
        if (type is not ("float" or "vector" or "int"))
            throw reader.Error($"'{TextScanner.Printable(type)}' is not a type of attribute");
        reader.TextNumbers(ScalarType.Float, size); // defaults
        return new(name, size, type == "int" ? ScalarType.Int32 : ScalarType.Float);
    }

    /// <summary>A bare word, or text in double quotes with backslash escapes.</summary>
    private static string Word(ByteReader reader)
    {
        if (!reader.SkipSpace() || !reader.NextIs("\""))
            return Encoding.UTF8.GetString(reader.Word());
        var text = new List<byte>();
        reader.Skip(1);
        for (byte next = reader.Byte(); next != '"'; next = reader.Byte())
            text.Add(next == '\\' ? reader.Byte() : next);
        return Encoding.UTF8.GetString([.. text]);
    }
}
