using System.Text;

namespace Lnst.Formats;

/// <summary>Writes binary PLY, with a property for each component of each attribute.</summary>
internal static class PlyWriter
{
    private static readonly string[] Channels = ["red", "green", "blue", "alpha"];

    public static void Write(Stream stream, PointCloud points)
    {
        IEnumerable<PointAttribute> scalars = points.Attributes.Where(attribute => attribute.Values is not string[])
            .SelectMany(SplitAttributes.Narrow).SelectMany(SplitAttributes.Scalars).Select(WithByteColour);
        List<PointAttribute> properties =
            AttributeNames.Sanitize(scalars.Concat(DisplayColour(points)), "x", "y", "z");

        IEnumerable<string> header =
        [
            "ply",
            "format binary_little_endian 1.0",
            $"element vertex {points.Count}",
            .. "xyz".Select(axis => $"property float {axis}"),
            .. properties.Select(property => $"property {TypeName(property.Values)} {property.Name}"),
            "end_header\n",
        ];
        stream.Write(Encoding.ASCII.GetBytes(string.Join('\n', header)));
        Array[] columns = [points.Positions, .. properties.Select(property => property.Values)];
        PointRecords.Write(stream, points.Count, columns, bigEndian: false);
    }

    private static string TypeName(Array values) => values switch { float[] => "float", byte[] => "uint8", _ => "int" };

    private static PointAttribute WithByteColour(PointAttribute attribute) =>
        Channels.Contains(attribute.Name) && attribute.Values is int[] values && values.All(v => v is >= 0 and < 256)
            ? attribute with { Values = Array.ConvertAll(values, value => (byte)value) }
            : attribute;

    /// <summary>Viewers show only bytes called red, green and blue, so Cd is repeated as those.</summary>
    private static IEnumerable<PointAttribute> DisplayColour(PointCloud points) =>
        points.Find("Cd") is { Components: 3, Values: float[] } colour && points.Find("red") is null
            ? SplitAttributes.Scalars(colour).Zip(Channels, (part, name) => new PointAttribute(
                name, 1, Array.ConvertAll((float[])part.Values, value => byte.CreateSaturating(value * 255 + 0.5f))))
            : [];
}
