using System.Drawing;
using Lnst.Nodes.Wedges;

namespace Lnst.Nodes;

/// <summary>
/// Runs a graph's preview for every combination of some settings' values, and lays the pictures out on one sheet. All
/// of them are one run, so what they share is computed once with or without a cache.
/// </summary>
public sealed class Wedge
{
    /// <summary>The labelled picture's name in the output folder.</summary>
    public const string SheetName = "wedge.png";

    /// <summary>The name of the file that lists the values behind each tile.</summary>
    public const string IndexName = "wedge.json";

    private const int MostTiles = 100;

    private readonly IReadOnlyList<Variation> variations;
    private readonly Combination[] combinations;
    private readonly PlannedNode[] previews;

    /// <summary>Checks every combination, and does no work on any frame.</summary>
    /// <param name="graph">The graph.</param>
    /// <param name="catalogue">The node types that it may use.</param>
    /// <param name="settings">What holds for every tile, each as <c>NAME=VALUE</c>.</param>
    /// <param name="variations">The first changes along a row of the sheet, and the others from row to row.</param>
    /// <param name="folder">The folder that relative paths in the settings and the values start from.</param>
    /// <exception cref="GraphException">A name or a value is wrong, or the graph has an error.</exception>
    /// <exception cref="NodeException">The variations make no useful sheet, or the graph has no preview.</exception>
    public Wedge(
        GraphDocument graph, NodeCatalogue catalogue, IReadOnlyList<string> settings,
        IReadOnlyList<Variation> variations, string folder = ".")
    {
        this.variations = variations;
        Check(variations);

        // So that one error lists every wrong name and value.
        IEnumerable<string> all = variations.SelectMany(varied => varied.Values.Select(v => $"{varied.Name}={v}"));
        _ = graph.WithSettings(catalogue, [.. settings, .. all], folder);

        combinations = [.. Product().Select(values => Combination.Compile(graph, catalogue, settings, values, folder))];
        Plan = PlanUnion.Of([.. combinations.Select((one, index) => (one.Plan, one.PreviewInto(TileFolder(index))))]);
        previews = [.. Plan.Nodes.Where(node => node.Type.Kind == NodeKind.Sink)];
        if (variations.FirstOrDefault(IsIdle) is { } idle)
        {
            throw new NodeException($"'{idle.Name}' has no effect on the preview, so its tiles would be the same. It "
                + "sets a node that does not feed the preview, or a later variation sets the same parameter.");
        }
    }

    /// <summary>The nodes of all tiles, with each that they share once. Only the previews are written.</summary>
    public GraphPlan Plan { get; }

    /// <summary>The number of tiles.</summary>
    public int Count => combinations.Length;

    /// <summary>Whether one of the fixed settings reaches only nodes that run in no tile's graph.</summary>
    public bool Ignores(string setting) => combinations.All(one => one.Plan.Ignores(setting));

    /// <summary>
    /// Runs all tiles, and then writes <see cref="SheetName"/> and <see cref="IndexName"/>. It blocks and fails as
    /// <see cref="GraphRunner.Run"/> does.
    /// </summary>
    /// <param name="options">As for a run, whose observer gets the progress. No run's record is written.</param>
    /// <param name="font">A TrueType or OpenType file for the labels, since a machine may have no fonts.</param>
    /// <param name="cancellation">Stops the run, and leaves an earlier sheet as it is.</param>
    public WedgeResult Run(RunOptions options, byte[] font, CancellationToken cancellation = default)
    {
        using var sheet = new WedgeSheet(font);
        var lastFrames = new Dictionary<string, int>();
        void Note(RunEvent happening)
        {
            if (happening is NodeFinished finished)
                lastFrames[finished.NodeId] = finished.Frame ?? 0;
        }

        RunReport report = Plan.Run(
            options with
            {
                RecordName = null,
                HostOutputs = [.. options.HostOutputs, SheetName, IndexName],
                Observer = Note + options.Observer,
            },
            cancellation);

        int[] frames = [.. previews.Select(preview => lastFrames[preview.Id])];
        string[] files = [.. frames.Select((frame, index) => Path.GetFullPath(
            FormattableString.Invariant($"{TileFolder(index)}/frame_{frame:D4}.png"), report.OutputFolder))];
        string path = Path.Combine(report.OutputFolder, SheetName);
        Rectangle[] areas = sheet.Write(path, files, Labels(frames), Columns(), cancellation);
        WedgeTile[] tiles = [.. combinations.Select((one, index) =>
            new WedgeTile(index + 1, one.Values, one.Settings, frames[index], files[index], areas[index]))];
        var result = new WedgeResult(path, tiles, report);
        WedgeIndex.Write(Path.Combine(report.OutputFolder, IndexName), result, Plan.Document, options);
        return result;
    }

    private static string TileFolder(int index) => FormattableString.Invariant($"tiles/{index + 1:D2}");

    private static void Check(IReadOnlyList<Variation> variations)
    {
        if (variations.Count == 0 || variations.Any(varied => varied.Values.Count == 0))
            throw new NodeException("A wedge needs values to try. Give a setting and a list of them, as in a,b,c.");
        if (Repeated(variations.Select(varied => varied.Name)) is { } name)
            throw new NodeException($"'{name}' is varied twice. Give all its values in one list.");
        foreach (Variation varied in variations)
        {
            if (Repeated(varied.Values) is { } value)
                throw new NodeException($"'{varied.Name}' has the value '{value}' twice. Remove one.");
        }

        if (variations.Aggregate(1.0, (count, varied) => count * varied.Values.Count) is > MostTiles and var tiles)
            throw new NodeException($"These values make {tiles} tiles, and a wedge holds {MostTiles}. Try fewer.");
    }

    private static string? Repeated(IEnumerable<string> words) =>
        words.CountBy(word => word).FirstOrDefault(word => word.Value > 1).Key;

    private IEnumerable<OrderedDictionary<string, string>> Product() => variations.Aggregate(
        (IEnumerable<OrderedDictionary<string, string>>)[[]],
        (rows, varied) => varied.Values.SelectMany(value =>
            rows.Select(row => new OrderedDictionary<string, string>(row) { [varied.Name] = value })));

    /// <summary>Whether the tiles that differ only in this setting are always fed by the very same nodes.</summary>
    private bool IsIdle(Variation varied) => varied.Values.Count > 1 && combinations.Zip(previews)
        .GroupBy(tile => string.Join('\0', tile.First.Values.Where(value => value.Key != varied.Name)))
        .All(row => row.All(tile => tile.Second.Inputs.Values.SequenceEqual(row.First().Second.Inputs.Values)));

    /// <summary>A lone list is wrapped once it is too long for a row.</summary>
    private int Columns() => variations[0].Values.Count is > 1 and var across && (across < Count || across <= 4)
        ? across
        : (int)Math.Ceiling(Math.Sqrt(Count));

    private string[][] Labels(int[] frames)
    {
        // A file is known by its own name, unless another of the values has the same.
        static string Leaf(string value) => Path.GetFileName(Path.TrimEndingDirectorySeparator(value));
        string Word(Variation varied, string value) => value.Length == 0 ? "(empty)"
            : Repeated(varied.Values.Select(Leaf)) is null && Leaf(value).Length > 0 ? Leaf(value)
            : value;

        return [.. combinations.Select((one, index) => (string[])
        [
            FormattableString.Invariant($"Tile {index + 1}, frame {frames[index]}"),
            .. variations.Select(varied => $"{varied.Name} = {Word(varied, one.Values[varied.Name])}"),
        ])];
    }
}
