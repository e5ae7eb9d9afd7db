using System.Text.Encodings.Web;
using System.Text.Json;

namespace Lnst.Nodes.Wedges;

/// <summary>Writes wedge.json: what is behind each tile, and where the tile is.</summary>
internal static class WedgeIndex
{
    private const int FormatVersion = 1;

    // People paste from it, so letters are not escaped.
    private static readonly JsonSerializerOptions Style =
        new() { WriteIndented = true, Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    public static void Write(string path, WedgeResult wedge, GraphDocument graph, RunOptions options)
    {
        var index = new
        {
            version = FormatVersion,
            graphFile = graph.FilePath,
            frames = FrameSelection.Of(wedge.Report.Frames).ToString(),
            seed = options.Seed,
            setup = options.Setup,
            tiles = wedge.Tiles.Select(tile => new
            {
                tile = tile.Number,
                values = tile.Values,
                set = tile.Settings.SelectMany(setting => new[] { "--set", setting }),
                frame = tile.Frame,
                preview = Path.GetRelativePath(wedge.Report.OutputFolder, tile.Preview).Replace('\\', '/'),
                x = tile.Area.X,
                y = tile.Area.Y,
                width = tile.Area.Width,
                height = tile.Area.Height,
            }),
        };
        AtomicFile.Write(path, stream => JsonSerializer.Serialize(stream, index, Style));
    }
}
