using System.Globalization;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Lnst.Formats;

/// <summary>What one file holds, with values as stored. This is what `lnst info` prints.</summary>
public sealed class FileSummary
{
    private static readonly JsonSerializerOptions JsonStyle = new()
    {
        WriteIndented = true,
        NewLine = "\n",
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    private readonly JsonObject facts;

    private FileSummary(JsonObject facts) => this.facts = facts;

    /// <summary>Reads a whole file of any format that Lnst reads.</summary>
    /// <exception cref="InvalidFileException">It is missing, damaged or of no such format.</exception>
    public static FileSummary Read(string path) => InvalidFileException.Guard(path, () =>
    {
        FileFormat format = FileIdentifier.Identify(path);
        var facts = new JsonObject { ["file"] = path, ["format"] = NameOf(format) };
        if (format == FileFormat.Image)
            AddPicture(facts, Picture.Read(path));
        else if (format == FileFormat.Vdb)
            AddVdb(facts, VdbFile.Read(path));
        else if (format == FileFormat.UniGrid || (format is FileFormat.Npy or FileFormat.Npz && !HoldsPoints(path)))
            AddGrids(facts, GridFile.List(path));
        else
            AddPoints(facts, PointFile.Read(path));
        return new FileSummary(facts);
    });

    /// <summary>One JSON object. NaN and infinity are strings.</summary>
    public string ToJson() => facts.ToJsonString(JsonStyle);

    /// <summary>The same facts as indented lines, with shorter numbers.</summary>
    public string ToText()
    {
        var text = new StringBuilder();
        Append(text, facts, "");
        return text.ToString().TrimEnd();
    }

    private static bool HoldsPoints(string path) => NpyPoints.Positions(NpyArray.List(path)) is not null;

    private static string NameOf(FileFormat format) => format switch
    {
        FileFormat.Vdb => "OpenVDB",
        FileFormat.Npy or FileFormat.Npz => "NumPy",
        FileFormat.UniGrid or FileFormat.UniParticles or FileFormat.UniParticleData => "Mantaflow",
        FileFormat.ClassicBgeo or FileFormat.ClassicGeo => "classic Houdini geometry",
        FileFormat.BinaryJsonGeo or FileFormat.TextJsonGeo => "Houdini geometry",
        FileFormat.LegacyVtk or FileFormat.XmlVtk => "VTK",
        FileFormat.Ply => "PLY",
        FileFormat.ParticleCache => "Lnst particle cache",
        FileFormat.Image => "image",
        _ => throw new InvalidDataException(
            "it is damaged, or in no format that Lnst reads (OpenVDB, NumPy, Mantaflow, bgeo, VTK, PLY, images)."),
    };

    private static void AddVdb(JsonObject facts, VdbFile file)
    {
        facts["file_version"] = file.Version;
        VdbGrid? points = file.Grids.FirstOrDefault(grid => grid.HoldsPoints);
        if (points is null || file.Grids.Any(grid => !grid.HoldsPoints))
            AddGrids(facts, file.Grids.Where(grid => !grid.HoldsPoints));
        if (points is null)
            return;
        facts["grid"] = points.Name;
        AddPoints(facts, VdbPoints.Read(points));
    }

    private static void AddGrids(JsonObject facts, IEnumerable<StoredGrid> grids)
    {
        IEnumerable<StoredGrid> sorted = grids.OrderBy(grid => grid.Name, StringComparer.Ordinal);
        facts["grids"] = new JsonArray([.. sorted.Select(grid => grid.Summarize().ToJson())]);
    }

    private static void AddPoints(JsonObject facts, PointCloud points)
    {
        facts["count"] = points.Count;
        facts["attributes"] = new JsonArray([.. points.Attributes.Select(attribute => (JsonNode)attribute.Name)]);
        if (points.Count == 0)
            return;
        var (low, high) = points.Bounds();
        facts["bbox_min"] = JsonNumbers.List(low);
        facts["bbox_max"] = JsonNumbers.List(high);
        facts["centroid"] = JsonNumbers.List(Sums(points.Positions, 3).Select(sum => sum / points.Count));
        facts["first_position"] = JsonNumbers.List(points.Positions.GetPoint(0));
        var sums = new JsonObject();
        foreach (PointAttribute attribute in points.Attributes.Where(attribute => attribute.Values is not string[]))
            sums[attribute.Name] = JsonNumbers.List(Sums(attribute.Values, attribute.Components));
        facts["attribute_sums"] = sums;
    }

    private static void AddPicture(JsonObject facts, Picture picture)
    {
        double[] means = [.. Sums(picture.Rgba, 4).Select(sum => Math.Round(sum * 255 * 4 / picture.Rgba.Length, 3))];
        facts["width"] = picture.Width;
        facts["height"] = picture.Height;
        facts["mean_rgb"] = JsonNumbers.List(means[..3]);
        facts["mean_alpha"] = means[3];
    }

    private static double[] Sums(Array values, int components)
    {
        double[] sums = new double[components];
        float[]? reals = values as float[];
        long[]? integers = reals is null ? values.AsLongs() : null;
        for (int i = 0; i < values.Length; i++)
            sums[i % components] += reals is null ? (double)integers![i] : reals[i];
        return sums;
    }

    private static void Append(StringBuilder text, JsonObject facts, string indent)
    {
        foreach (var (key, value) in facts.Where(fact => fact.Key is not ("name" or "attribute_sums")))
        {
            if (key != "grids")
            {
                text.Append(indent).Append(key.Replace('_', ' ').PadRight(17 - indent.Length)).AppendLine(Show(value));
                continue;
            }
            foreach (JsonNode? grid in value!.AsArray())
            {
                text.Append("grid '").Append(Show(grid!["name"])).AppendLine("'");
                Append(text, grid.AsObject(), "  ");
            }
        }
    }

    private static string Show(JsonNode? value) => value switch
    {
        JsonArray items => items.Count == 0 ? "none" : string.Join(", ", items.Select(Show)),
        JsonValue one when one.TryGetValue(out double number) => number.ToString(
            double.IsInteger(number) && Math.Abs(number) < 1e15 ? "0" : "G6", CultureInfo.InvariantCulture),
        _ => string.Concat(value!.ToString().Select(c => char.IsControl(c) ? '?' : c)),
    };
}
