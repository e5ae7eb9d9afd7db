namespace Lnst.Formats;

/// <summary>A scalar grid that is read beside the density.</summary>
/// <param name="Name">The field's name in a frame.</param>
/// <param name="Grid">The grid in one of the files.</param>
internal sealed record FieldChoice(string Name, StoredGrid Grid)
{
    private const string Every = "*";

    public static bool WantsFlame(SmokeOptions options) =>
        options.Fields.Any(name => name == Every || IsFlame(name));

    /// <summary>The grids for <see cref="SmokeOptions.Fields"/>. Names that find none get a warning.</summary>
    public static List<FieldChoice> Among(
        IReadOnlyList<StoredGrid> grids, string density, SmokeOptions options, List<string> warnings)
    {
        string? taken = GridNames.FindScalar(grids, density)?.Name;
        List<StoredGrid> scalars = [.. grids
            .Where(grid => grid.Components == 1 && grid.Name != taken && grid.Name is not ("" or "density"))
            .DistinctBy(grid => grid.Name)];
        string? flame = GridNames.ChooseFlame(grids);
        StoredGrid? Find(string name) => IsFlame(name)
            ? scalars.Find(grid => grid.Name == flame)
            : GridNames.FindScalar(scalars, name) ?? scalars.Find(grid => GridNames.InVdb(grid) == name);

        var chosen = new List<FieldChoice>();
        foreach (string name in options.Fields.Where(name => name != Every))
        {
            if (Find(name) is { } grid)
                chosen.Add(new FieldChoice(IsFlame(name) ? SmokeField.Flame : name, grid));
            else
                warnings.Add($"The field '{name}' is left out: it is not among the cache's other grids. {List()}");
        }
        if (options.Fields.Contains(Every))
        {
            chosen.AddRange(scalars.Where(IsAmount).OrderBy(grid => grid.Name != flame)
                .Select(grid => new FieldChoice(grid.Name == flame ? SmokeField.Flame : GridNames.InVdb(grid), grid)));
        }
        return [.. chosen.DistinctBy(field => field.Name).DistinctBy(field => field.Grid)];

        string List() => GridNames.List(grids);
    }

    private static bool IsFlame(string name) => name.Equals(SmokeField.Flame, StringComparison.OrdinalIgnoreCase);

    /// <summary>
    /// Distances, flags, frustums, a vector's parts and the shadow of Blender's viewport would not survive as fog, and
    /// are copied.
    /// </summary>
    private static bool IsAmount(StoredGrid grid) => !GridNames.IsComponent(grid.Name) && grid.Name != "shadow"
        && (grid is not VdbGrid vdb
        || (vdb is { IsLevelSet: false, Transform: not null } && vdb.Storage.Encoding.Value.Scalar.IsReal()));
}
