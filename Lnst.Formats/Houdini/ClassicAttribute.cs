namespace Lnst.Formats;

/// <summary>A point attribute of a classic Houdini file. Text is stored as indices into a table.</summary>
internal sealed record ClassicAttribute(string Name, int Size, ScalarType Type, string[]? Strings = null)
{
    /// <summary>Each point is x, y, z, w and then its attributes.</summary>
    public static (ScalarType, int)[] Columns(IEnumerable<ClassicAttribute> attributes) =>
        [(ScalarType.Float, 3), (ScalarType.Float, 1), .. attributes.Select(one => (one.Type, one.Size))];

    public static PointCloud ToPoints(IEnumerable<ClassicAttribute> attributes, Array[] columns) =>
        new((float[])columns[0], [.. attributes.Zip(columns[2..], (attribute, values) => attribute.With(values))]);

    /// <summary>An index outside the table, usually -1, is the empty text.</summary>
    public static string[] LookUp(string[] table, Array indices) =>
        Array.ConvertAll(indices.AsLongs(), index => index >= 0 && index < table.Length ? table[index] : "");

    private PointAttribute With(Array values) => new(Name, Size, Strings is null ? values : LookUp(Strings, values));
}
