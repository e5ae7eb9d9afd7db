using System.Text;

namespace Lnst.Formats;

/// <summary>Writes binary legacy VTK, with a vertex cell for each point so that ParaView shows it.</summary>
internal static class LegacyVtkWriter
{
    private const int VertexCell = 1;

    public static void Write(Stream stream, PointCloud points)
    {
        int count = points.Count;
        void Section(string header, params Array[] columns)
        {
            stream.Write(Encoding.ASCII.GetBytes(header + "\n"));
            PointRecords.Write(stream, count, columns, bigEndian: true);
            if (columns.Length > 0)
                stream.WriteByte((byte)'\n');
        }

        int[] ones = [.. Enumerable.Repeat(VertexCell, count)];
        Section("# vtk DataFile Version 4.2\nLnst particles\nBINARY\nDATASET UNSTRUCTURED_GRID");
        Section($"POINTS {count} float", points.Positions);
        Section($"CELLS {count} {2L * count}", ones, Enumerable.Range(0, count).ToArray());
        Section($"CELL_TYPES {count}", ones);

        // Version 4.2, which every reader takes, has no 64-bit type that they agree on.
        List<PointAttribute> attributes = AttributeNames.Sanitize(
            points.Attributes.Where(one => one.Values is not string[]).SelectMany(SplitAttributes.Narrow));
        if (attributes.Count > 0)
            Section($"POINT_DATA {count}\nFIELD FieldData {attributes.Count}");
        foreach (var (name, components, values) in attributes)
            Section($"{name} {components} {count} {((values is float[]) ? "float" : "int")}", values);
    }
}
