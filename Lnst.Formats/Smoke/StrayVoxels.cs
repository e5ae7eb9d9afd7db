namespace Lnst.Formats;

/// <summary>A frame's voxels that were left out of its sequence's domain, to be put back into a result.</summary>
/// <param name="Density">In the sequence's indices.</param>
/// <param name="Fields">The same for each field, by its name in the frame and by its name in a result.</param>
internal sealed record StrayVoxels(
    IReadOnlyList<Voxel> Density, IReadOnlyDictionary<string, IReadOnlyList<Voxel>> Fields)
{
    public static readonly StrayVoxels None = new([], new Dictionary<string, IReadOnlyList<Voxel>>());

    /// <summary>The values of a scalar grid that lie outside a domain and are not zero.</summary>
    public static IReadOnlyList<Voxel> Outside(Box domain, Voxels grid)
    {
        var found = new List<Voxel>();
        foreach (var (block, box) in grid.Region.Blocks.Index())
        {
            Span<float> values = grid.Block(block);
            for (int i = 0; i < values.Length; i++)
            {
                if (values[i] != 0 && !domain.Contains(box.VoxelAt(i)))
                    found.Add(new Voxel(box.VoxelAt(i), values[i]));
            }
        }
        return found;
    }

    /// <summary>Lists the fields under other names too.</summary>
    public StrayVoxels Renamed(IReadOnlyDictionary<string, string> names) => this with
    {
        Fields = Fields.Select(field => KeyValuePair.Create(names[field.Key], field.Value)).Concat(Fields)
            .DistinctBy(field => field.Key).ToDictionary(),
    };

    /// <summary>These and those of another grid, given the map from its indices to these.</summary>
    public StrayVoxels Plus(StrayVoxels other, Affine map) => new(
        [.. Density, .. Mapped(other.Density, map)],
        Fields.Keys.Union(other.Fields.Keys).ToDictionary(name => name, IReadOnlyList<Voxel> (name) =>
            [.. Fields.GetValueOrDefault(name) ?? [], .. Mapped(other.Fields.GetValueOrDefault(name) ?? [], map)]));

    /// <summary>Those of a field of the result. Paint is 1 on them, as on any fluid that lacks it.</summary>
    public IEnumerable<Voxel> Of(SmokeField field) => field.IsAmount
        ? Fields.GetValueOrDefault(field.Name) ?? []
        : Density.Select(voxel => voxel with { Value = 1 }).Distinct();

    /// <summary>Each voxel is cut into parts no larger than the new ones, which keeps its mass.</summary>
    private static IEnumerable<Voxel> Mapped(IReadOnlyList<Voxel> voxels, Affine map)
    {
        if (map.AsShift() is { } shift)
            return voxels.Select(voxel => voxel with { Index = voxel.Index + shift });
        int cuts = (int)Math.Clamp(Math.Ceiling(map.X.Length - 1e-3), 1, 8);
        var parts = new Box(default, new Int3(cuts));
        double share = Math.Abs(map.Determinant) / parts.Count;
        Affine toParts = Affine.Refinement(new Double3(cuts));
        return from voxel in voxels
               from part in Enumerable.Range(0, (int)parts.Count)
               let place = map.Point(toParts.Point(parts.VoxelAt(part)) + voxel.Index) + new Double3(0.5)
               group voxel.Value * share by place.Floor() into shares
               select new Voxel(shares.Key, (float)shares.Sum());
    }
}
