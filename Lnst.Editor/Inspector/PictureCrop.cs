namespace Lnst.Editor.Inspector;

/// <summary>The part of a picture that its node keeps, for a node with a parameter to cut off each side.</summary>
internal sealed partial class PictureCrop : ObservableObject
{
    public static readonly Rect Whole = new(0, 0, 1, 1);

    private static readonly string[] Names = ["cropLeft", "cropTop", "cropRight", "cropBottom"];

    private readonly FieldSource path;
    private readonly NumberField[] sides;

    private PictureCrop(FieldSource path, NumberField[] sides) => (this.path, this.sides) = (path, sides);

    /// <summary>In shares of the picture's width and height, from its top left, at the current frame.</summary>
    public Rect Kept
    {
        get => new(
            sides[0].Number,
            sides[1].Number,
            Math.Max(0, 1 - sides[0].Number - sides[2].Number),
            Math.Max(0, 1 - sides[1].Number - sides[3].Number));
        set
        {
            double[] cuts = [value.Left, value.Top, 1 - value.Right, 1 - value.Bottom];
            path.Context.Session.Apply("crop", graph => sides.Zip(cuts).Aggregate(
                graph, (edited, side) => side.First.WithNumber(edited, Math.Round(Math.Max(0, side.Second), 3))));
        }
    }

    public bool IsCropped => Kept != Whole;

    /// <summary>Null unless a node that reads the path can crop.</summary>
    public static PictureCrop? For(FieldSource path)
    {
        (string, NodeParameter)[] Targets(string name) =>
        [
            .. from target in path.Targets
               let type = path.Context.Session.Catalogue.Find(path.Context.Session.Level.Find(target.Id)!.Type)
               let side = type!.FindParameter(name)
               where side is { Min: 0, Max: 1 } && side.Type == typeof(float)
               select (target.Id, side),
        ];
        FieldSource[] sources = Array.ConvertAll(Names, name => path with { Targets = Targets(name) });
        return Array.TrueForAll(sources, source => source.Targets.Count > 0)
            ? new PictureCrop(path, Array.ConvertAll(sources, source => new NumberField(source)))
            : null;
    }

    public void Refresh() => OnPropertyChanged(string.Empty);

    [RelayCommand]
    private void Reset() => Kept = Whole;
}
