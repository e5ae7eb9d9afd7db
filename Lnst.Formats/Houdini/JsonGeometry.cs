using static Lnst.Formats.JsonValues;

namespace Lnst.Formats;

/// <summary>The points of Houdini geometry from version 12 on, binary or text.</summary>
internal static class JsonGeometry
{
    public const string VolumeAdvice = "For smoke, add a Convert VDB node and save the frames as .vdb.";

    /// <summary>A constant page stores one value for all its points, so this bounds what a file can claim.</summary>
    private const int LargestPage = 1 << 12;

    public static PointCloud Read(ByteReader reader)
    {
        object? root = reader.Peek(1) is [0x7f] ? BinaryJson.Read(reader) : TextJson.Read(reader);
        int count = Limits.CheckPoints(Get(root, "pointcount") as long? ?? throw Damaged("it has no point count"));

        // Each packed primitive or volume has one point at its centre, which would pass for a few particles.
        List<string> types = Items(Get(root, "primitives")).ConvertAll(TypeOf);
        if (types.Exists(type => type.StartsWith("Packed", StringComparison.Ordinal) || type == "AlembicRef"))
        {
            throw new InvalidDataException(
                "its particles are packed, as Fluid Compress leaves them. Add an Unpack node, and save the points.");
        }
        if (types.Exists(type => type is "Volume" or "VDB") && Get(root, "primitivecount") as long? >= count)
            throw new InvalidDataException("it holds volumes, not particles. " + VolumeAdvice);

        List<PointAttribute> attributes = [.. Items(Get(Get(root, "attributes"), "pointattributes"))
            .Select(attribute => ReadAttribute(Items(attribute), count)).OfType<PointAttribute>()];
        PointAttribute? positions = attributes.Find(attribute => attribute.Name == "P");
        if (positions is null && count > 0)
            throw Damaged("its points have no positions");
        return new PointCloud(
            positions?.Values.AsPoints(positions.Components) ?? [],
            attributes.FindAll(attribute => attribute.Name != "P"));
    }

    private static string TypeOf(object? primitive) =>
        Items(primitive) is [var header, ..] && (Get(header, "runtype") ?? Get(header, "type")) is string type
            ? type
            : "";

    private static InvalidDataException Damaged(string cause) => new($"it is damaged: {cause}.");

    /// <summary>Null for arrays, dictionaries and other attributes that have no fixed number of values.</summary>
    private static PointAttribute? ReadAttribute(List<object?> parts, int count)
    {
        if (parts is not [var header, var body, ..] || Get(header, "name") is not string name)
            throw Damaged("an attribute has no name");
        bool text = Get(header, "type") is "string";
        if (!text && Get(header, "type") is not "numeric")
            return null;

        object? data = Get(body, text ? "indices" : "values");
        int size = Limits.CheckComponents(Get(data, "size") as long? ?? Get(body, "size") as long? ?? 1);
        Array values = ReadValues(data, count, size);
        if (values.Length != (long)count * size)
            throw Damaged($"attribute '{TextScanner.Printable(name)}' does not have values for {count} points");

        // Text writes 1 for 1.0, and binary the narrowest type that fits, so the declared storage decides.
        string storage = Get(data, "storage") as string ?? Get(body, "storage") as string ?? "fpreal32";
        values = text ? ClassicAttribute.LookUp([.. Items(Get(body, "strings")).Select(s => s as string ?? "")], values)
            : storage.Contains("real", StringComparison.Ordinal) ? values.AsFloats()
            : storage.EndsWith("64", StringComparison.Ordinal) ? values.AsLongs()
            : Array.ConvertAll(values.AsLongs(), value => (int)value);
        return new PointAttribute(name, size, values);
    }

    private static Array ReadValues(object? data, int count, int size)
    {
        if (Get(data, "tuples") is { } tuples)
            return Numbers(tuples);

        // One array for each component is one page that is packed component by component.
        if (Get(data, "arrays") is { } arrays)
            return Unpage(Numbers(arrays), count, Math.Max(count, 1), [.. Enumerable.Repeat(1L, size)], []);

        long pageSize = Get(data, "pagesize") as long? ?? 1024;
        long[] packing = Get(data, "packing") is { } widths ? Numbers(widths).AsLongs() : [size];
        bool packed = packing.All(width => width >= 1 && width <= size) && packing.Sum() == size;
        if (pageSize is < 1 or > LargestPage || !packed)
            throw Damaged("an attribute's pages have an impossible layout");
        long[][] constant = [.. Items(Get(data, "constantpageflags")).Select(flags => Numbers(flags).AsLongs())];
        return Unpage(Numbers(Get(data, "rawpagedata")), count, (int)pageSize, packing, constant);
    }

    /// <summary>
    /// A page holds each group of components in turn, for all its points or, if flagged as constant, for just one.
    /// </summary>
    private static Array Unpage(Array raw, int count, int pageSize, long[] packing, long[][] constant)
    {
        bool anyConstant = constant.Any(flags => flags.Any(flag => flag != 0));
        if (packing.Length == 1 && !anyConstant)
            return raw;
        int size = (int)packing.Sum();
        long capacity = (long)raw.Length * (anyConstant ? pageSize : 1);
        int length = Limits.CheckCount((long)count * size, 1, capacity, "values");
        var values = Array.CreateInstanceFromArrayType(raw.GetType(), length);
        for (int first = 0, page = 0, from = 0; first < count; first += pageSize, page++)
        {
            int rows = Math.Min(pageSize, count - first);
            for (int group = 0, column = 0; group < packing.Length; column += (int)packing[group++])
            {
                bool same = group < constant.Length && page < constant[group].Length && constant[group][page] != 0;
                int width = (int)packing[group], stored = same ? width : width * rows;
                if (stored > raw.Length - from)
                    throw Damaged("an attribute has too few values");
                for (int row = 0; row < rows; row++)
                    Array.Copy(raw, from + (same ? 0 : row * width), values, (first + row) * size + column, width);
                from += stored;
            }
        }
        return values;
    }
}
