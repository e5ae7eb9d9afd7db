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
        Volume a = frame.Get(A).AtFullSize(Context.Operators());
        Volume b = frame.Get(B).AtFullSize(Context.Operators()).On(a.Plain.device);
        if (a.CellsToWorld != b.CellsToWorld || a.Space.IsFlat != b.Space.IsFlat)
        {
            throw new NodeException(
                "The two fluids lie on different grids. Merge fluids that come from one simulation.");
        }

        Space space = a.Space with { Domain = a.Space.Domain.Union(b.Space.Domain) };
        Dictionary<string, Tensor> plain =
            Merged(a.Unstylized(), b.Unstylized()).ToDictionary(field => field.Name, field => field.Values.Value);

        // A render shows the last paint, which is to be a colour if either fluid shows one.
        string? shown = new[] { a.Tint, b.Tint }.MaxBy(tint => tint?.Channels ?? 0)?.Name;
        IEnumerable<VolumeField> fields = Merged(a, b)
            .OrderBy(field => field.Name == shown)
            .Select(field => field with { Plain = plain.GetValueOrDefault(field.Name) });
        return new Volume(space, a.Box.Union(b.Box), a.Placement, fields);
    }

    /// <summary>Each field of either fluid, with the values of both over the union of their boxes.</summary>
    private static IEnumerable<VolumeField> Merged(Volume a, Volume b)
    {
        var (first, second, box, least) = (a.Box, b.Box, a.Box.Union(b.Box), a.Space.LeastDensity());
        Tensor Sum(Tensor x, Tensor y) => first.Recrop(x, box) + second.Recrop(y, box);
        Quantity Added(VolumeField field) => new Formula(x => Sum(x[0], x[1]), Values(a, field), Values(b, field));
        Quantity Mixed(VolumeField field) => new Formula(
            x => Sum(x[0] * x[1], x[2] * x[3]) / (Sum(x[0], x[2]) + least),
            a.Density, Values(a, field), b.Density, Values(b, field));
        return a.Fields.Values.UnionBy(b.Fields.Values, field => field.Name)
            .Select(field => field with { Values = field.Kind == FieldKind.Amount ? Added(field) : Mixed(field) });
    }

    /// <summary>A fluid's own values for a field, or else blank ones.</summary>
    private static Quantity Values(Volume fluid, VolumeField field)
    {
        if (!fluid.Fields.TryGetValue(field.Name, out VolumeField? own))
            return Quantity.Of(full([], field.Kind.Blank(), device: fluid.Plain.device).expand(fluid.Box.Shape()));
        return (own.Kind, own.Channels) == (field.Kind, field.Channels)
            ? own.Values
            : throw new NodeException($"The two fluids have different kinds of '{field.Name}'. Rename one of them.");
    }
}
