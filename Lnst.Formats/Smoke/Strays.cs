namespace Lnst.Formats;

/// <summary>A frame's voxels that were left out of its sequence's domain, to be put back into a result.</summary>
/// <param name="Density">In the sequence's indices.</param>
/// <param name="Fields">The same for each field, by its name in the frame and by its name in a result.</param>
internal sealed record Strays(IReadOnlyList<Voxel> Density, IReadOnlyDictionary<string, IReadOnlyList<Voxel>> Fields)
{
    public static readonly Strays None = new([], new Dictionary<string, IReadOnlyList<Voxel>>());

    /// <summary>The values of a scalar grid that lie outside a domain and are not zero.</summary>
    public static IReadOnlyList<Voxel> Outside(Box domain, Voxels grid)
    {
        var found = new List<Voxel>();
        foreach (var (block, box) in grid.Region.Blocks.Index())
        {
            Span<float> values = grid.Block(block);
            for (int i = 0; i < values.Length; i++)
            {
                if (values[i] != 0 && !domain.Contains(box.CellAt(i)))
                    found.Add(new Voxel(box.CellAt(i), values[i]));
            }
        }
        return found;
    }

    /// <summary>Lists the fields under other names too.</summary>
    public Strays Renamed(IReadOnlyDictionary<string, string> names) => this with
    {
        Fields = Fields.Select(field => KeyValuePair.Create(names[field.Key], field.Value)).Concat(Fields)
            .DistinctBy(field => field.Key).ToDictionary(),
    };

    /// <summary>Those of a field of the result. Paint is 1 on them, as on any fluid that lacks it.</summary>
    public IEnumerable<Voxel> Of(SmokeField field) => field.IsAmount
        ? Fields.GetValueOrDefault(field.Name) ?? []
        : Density.Select(voxel => voxel with { Value = 1 });
}
