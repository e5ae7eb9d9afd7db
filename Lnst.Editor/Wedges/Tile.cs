using Lnst.Editor.Evaluation;
using Lnst.Editor.Inspector;

namespace Lnst.Editor.Wedges;

/// <summary>The preview of one frame with one combination of a wedge's values.</summary>
internal sealed partial class Tile(IReadOnlyList<(ParameterField Field, string Text)> values, int frame, Raster picture)
    : ObservableObject
{
    public IReadOnlyList<(ParameterField Field, string Text)> Values { get; } = values;

    public int Frame { get; } = frame;

    public Raster Picture { get; } = picture;

    public Avalonia.Media.Imaging.Bitmap Bitmap => field ??= Picture.ToBitmap();

    public string Label => string.Join(", ", Values.Select(value => $"{value.Field.Setting} = {Brief(value)}"));

    /// <summary>Whether the graph has these values now.</summary>
    [ObservableProperty]
    public partial bool IsAdopted { get; set; }

    public GraphDocument AppliedTo(GraphDocument graph) =>
        Values.Aggregate(graph, (edited, value) => value.Field.WithText(edited, value.Text));

    private static string Brief((ParameterField Field, string Text) value) => value.Text.Length == 0 ? "(empty)"
        : value.Field is PathField ? Path.GetFileName(Path.TrimEndingDirectorySeparator(value.Text))
        : value.Text;
}
