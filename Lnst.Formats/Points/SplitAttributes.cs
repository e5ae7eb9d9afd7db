namespace Lnst.Formats;

/// <summary>Splits attributes for formats that lack vectors or 64-bit integers, and joins them again.</summary>
internal static class SplitAttributes
{
    private const string High = "_high";

    /// <summary>Makes 64-bit integers 32-bit. Those that do not fit put their upper halves in NAME_high.</summary>
    public static IEnumerable<PointAttribute> Narrow(PointAttribute attribute)
    {
        if (attribute.Values is not long[] values)
            return [attribute];
        PointAttribute low = attribute with { Values = Array.ConvertAll(values, value => (int)value) };
        return Array.TrueForAll(values, value => value == (int)value)
            ? [low]
            : [low, new(low.Name + High, low.Components, Array.ConvertAll(values, value => (int)(value >> 32)))];
    }

    /// <summary>One scalar for each component: NAME_x to NAME_z for three, else NAME_0 onwards.</summary>
    public static IEnumerable<PointAttribute> Scalars(PointAttribute attribute) => attribute.Components == 1
        ? [attribute]
        : Enumerable.Range(0, attribute.Components).Select(i => new PointAttribute(
            attribute.Components != 3 ? $"{attribute.Name}_{i}"
            : attribute.Name == "N" ? $"n{"xyz"[i]}"
            : $"{attribute.Name}_{"xyz"[i]}",
            1,
            Column(attribute.Values, i, attribute.Components)));

    /// <summary>Undoes both, and likewise joins other programs' vx, vy, vz and nx, ny, nz.</summary>
    public static PointCloud Join(PointCloud points)
    {
        List<PointAttribute> attributes = [.. points.Attributes];
        for (int i = 0; i < attributes.Count; i++)
        {
            (string name, List<PointAttribute> parts) = Family(attributes[i], attributes);
            if (parts.Count < 2 || attributes.Exists(other => other.Name == name))
                continue;
            attributes[i] = new PointAttribute(name, parts.Count, Interleave(parts.ConvertAll(part => part.Values)));
            attributes.RemoveAll(parts.Contains);
        }
        foreach (PointAttribute high in attributes.FindAll(one => one.Name.EndsWith(High, StringComparison.Ordinal)))
        {
            int at = attributes.FindIndex(one => one.Name + High == high.Name && one.Components == high.Components);
            if (at < 0 || attributes[at].Values is not int[] lows || high.Values is not int[] highs)
                continue;
            long[] wide = [.. lows.Zip(highs, (lower, upper) => (long)upper << 32 | (uint)lower)];
            attributes[at] = attributes[at] with { Values = wide };
            attributes.Remove(high);
        }
        return points with { Attributes = attributes };
    }

    public static Array Interleave(IReadOnlyList<Array> columns) => columns[0] switch
    {
        float[] => Interleave<float>([.. columns.Cast<float[]>()]),
        int[] => Interleave<int>([.. columns.Cast<int[]>()]),
        _ => Interleave<long>([.. columns.Cast<long[]>()]),
    };

    private static (string Name, List<PointAttribute> Parts) Family(PointAttribute first, List<PointAttribute> all)
    {
        if (first is not { Name: [_, .., 'x' or '0'], Components: 1, Values: not string[] })
            return ("", []);
        string stem = first.Name[..^1];
        if (stem is not ([_, .., '_' or '.' or ':'] or "v" or "n" or "vel"))
            return ("", []);
        IEnumerable<string> endings = first.Name[^1] == 'x'
            ? ["x", "y", "z"]
            : Enumerable.Range(0, Limits.Components).Select(i => $"{i}");
        IEnumerable<PointAttribute?> parts = endings.Select(ending => all.Find(one => one.Name == stem + ending))
            .TakeWhile(part => part?.Components == 1 && part.Values.GetType() == first.Values.GetType());
        return (stem == "n" ? "N" : stem.TrimEnd('_', '.', ':'), [.. parts.OfType<PointAttribute>()]);
    }

    private static T[] Interleave<T>(T[][] columns)
    {
        var values = new T[checked(columns.Length * columns[0].Length)];
        for (int column = 0; column < columns.Length; column++)
        {
            for (int row = 0; row < columns[0].Length; row++)
                values[row * columns.Length + column] = columns[column][row];
        }
        return values;
    }

    private static Array Column(Array values, int column, int width) => values switch
    {
        float[] floats => Column<float>(floats, column, width),
        int[] ints => Column<int>(ints, column, width),
        _ => Column<long>((long[])values, column, width),
    };

    private static T[] Column<T>(T[] values, int column, int width)
    {
        var part = new T[values.Length / width];
        for (int row = 0; row < part.Length; row++)
            part[row] = values[row * width + column];
        return part;
    }
}
