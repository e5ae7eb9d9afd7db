using System.Globalization;
using System.Text;
using System.Xml;
using System.Xml.Linq;

namespace Lnst.Formats;

/// <summary>The points and point data of a .vtu or .vtp file.</summary>
internal static class XmlVtkReader
{
    public static PointCloud Read(ByteReader reader)
    {
        // Appended data may be raw bytes, which no XML parser takes: the document is cut off before them.
        byte[] file = reader.Take(reader.Remaining).ToArray();
        int tag = file.AsSpan().IndexOf("<AppendedData"u8);
        int mark = tag < 0 ? -1 : Array.IndexOf(file, (byte)'_', tag);
        XElement root = Parse(mark < 0
            ? Encoding.UTF8.GetString(file)
            : Encoding.UTF8.GetString(file, 0, mark) + "</AppendedData></VTKFile>");
        var data = new XmlVtkData(root, mark < 0 ? default : file.AsMemory(mark + 1));

        string kind = (string?)root.Attribute("type") ?? "";
        if (kind is not ("UnstructuredGrid" or "PolyData"))
        {
            throw new InvalidDataException(
                $"it is a VTK file of type '{TextScanner.Printable(kind)}'. Particles are read from .vtu and .vtp.");
        }
        List<PointCloud> pieces = [.. root.Elements(kind).Elements("Piece").Select(piece => ReadPiece(piece, data))];
        return pieces.Count > 0 ? Concatenate(pieces) : throw new InvalidDataException("it has no Piece of points.");
    }

    public static long Number(XElement element, string attribute, long? otherwise = null) =>
        long.TryParse((string?)element.Attribute(attribute), CultureInfo.InvariantCulture, out long value)
            ? value
            : otherwise ?? throw new InvalidDataException($"a {element.Name} element has no valid {attribute}.");

    private static XElement Parse(string text)
    {
        var settings = new XmlReaderSettings { DtdProcessing = DtdProcessing.Ignore, XmlResolver = null };
        text = text.Trim();
        using (var scan = XmlReader.Create(new StringReader(text), settings))
        {
            while (scan.Read())
            {
                if (scan.Depth > Limits.Nesting)
                    throw new InvalidDataException($"it is nested more than {Limits.Nesting} deep.");
            }
        }
        using var xml = XmlReader.Create(new StringReader(text), settings);
        return XElement.Load(xml);
    }

    private static PointCloud ReadPiece(XElement piece, XmlVtkData data)
    {
        int count = Limits.CheckPoints(Number(piece, "NumberOfPoints"));
        PointAttribute ReadArray(XElement array)
        {
            int components = Limits.CheckComponents(Number(array, "NumberOfComponents", otherwise: 1));
            return new((string?)array.Attribute("Name") ?? "", components, data.Read(array, (long)count * components));
        }

        if (piece.Elements("Points").Elements("DataArray").FirstOrDefault() is not { } points)
            return count == 0 ? new PointCloud([], []) : throw new InvalidDataException("a Piece has no Points.");
        PointAttribute positions = ReadArray(points);
        IEnumerable<XElement> arrays = piece.Elements("PointData").Elements("DataArray").Where(XmlVtkData.IsNumeric);
        return new PointCloud(positions.Values.AsPoints(positions.Components), [.. arrays.Select(ReadArray)]);
    }

    private static PointCloud Concatenate(List<PointCloud> all)
    {
        List<PointCloud> pieces = all.FindAll(piece => piece.Count > 0);
        if (pieces.Count <= 1)
            return pieces.FirstOrDefault(all[0]);
        return new PointCloud([.. pieces.SelectMany(piece => piece.Positions)], [.. pieces[0].Attributes.Select(first =>
        {
            List<Array> parts = pieces.ConvertAll(piece =>
                piece.Find(first.Name) is { } part && part.Components == first.Components
                    ? part.Values
                    : throw new InvalidDataException("its pieces do not have the same point data."));
            return first with { Values = NumberArrays.Concatenate(parts) };
        })]);
    }
}
