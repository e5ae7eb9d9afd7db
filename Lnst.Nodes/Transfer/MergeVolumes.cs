namespace Lnst.Nodes.Transfer;

/// <summary>
/// Adds two fluids of one simulation, field by field, for a joint render or export. What is painted mixes by density,
/// and counts as 1, or white, in a fluid that lacks it.
/// </summary>
[Node("merge-volumes", "Transfer")]
internal sealed class MergeVolumes : FrameNode<Volume>
{
    /// <summary>The first fluid, whose place in the world the result takes.</summary>
    public required Input<Volume> A { get; init; }

    /// <summary>The second fluid, on the same cells.</summary>
    public required Input<Volume> B { get; init; }

    /// <inheritdoc/>
    protected override Volume Process(Frame frame)
    {
        Volume a = frame.Get(A).AtFullSize();
        Volume b = frame.Get(B).AtFullSize().On(a.Device);
        if (a.CellsToWorld != b.CellsToWorld || a.Space.IsFlat != b.Space.IsFlat)
        {
            throw new NodeException(
                "The two fluids lie on different grids. Merge fluids that come from one simulation.");
        }

        Space space = a.Space with
        {
            Domain = a.Space.Domain.Union(b.Space.Domain),
            Thickness = MathF.Max(a.Space.Thickness, b.Space.Thickness),
        };
        Region region = Region.Round([.. a.Region.Blocks, .. b.Region.Blocks]);
        Dictionary<string, Tensor> plain = Merged(a.Unstylized(), b.Unstylized(), region)
            .ToDictionary(field => field.Name, field => field.Values.Value);

        // A render shows the last paint, which is to be a colour if either fluid shows one.
        string? shown = new[] { a.Stored.Tint, b.Stored.Tint }.MaxBy(tint => tint?.Channels ?? 0)?.Name;
        IEnumerable<VolumeField> fields = Merged(a, b, region)
            .OrderBy(field => field.Name == shown)
            .Select(field => field with { Plain = plain.GetValueOrDefault(field.Name) });
        return new Volume(space, a.Placement, new FieldSet(region, fields));
    }

    /// <summary>Each field of either fluid, with the values of both over a region that holds them.</summary>
    private static IEnumerable<VolumeField> Merged(Volume a, Volume b, Region region)
    {
        float least = a.Space.LeastDensity();
        Quantity Sum(Func<FieldSet, Quantity> part) =>
            a.Region.Recrop(part(a.Stored), region) + b.Region.Recrop(part(b.Stored), region);
        Quantity Added(VolumeField field) => Sum(fluid => Values(fluid, field));
        Quantity Mixed(VolumeField field) => new Formula(
            x =>
                x[0] / (x[1] + least), Sum(fluid => fluid.Density * Values(fluid, field)), Sum(fluid => fluid.Density));
        return a.Stored.Fields.Values.UnionBy(b.Stored.Fields.Values, field => field.Name)
            .Select(field => field with { Values = field.Kind == FieldKind.Amount ? Added(field) : Mixed(field) });
    }

    /// <summary>A fluid's own values for a field, or else blank ones.</summary>
    private static Quantity Values(FieldSet fluid, VolumeField field)
    {
        if (!fluid.Fields.TryGetValue(field.Name, out VolumeField? own))
            return Quantity.Of(full([], field.Kind.Blank(), device: fluid.Plain.device).expand(fluid.Region.Shape()));
        return (own.Kind, own.Channels) == (field.Kind, field.Channels)
            ? own.Values
            : throw new NodeException($"The two fluids have different kinds of '{field.Name}'. Rename one of them.");
    }
}
