namespace Lnst.Nodes.Transfer;

/// <summary>Adds two fluids of one simulation, for a joint render or export. Colours mix by density.</summary>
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

        var (first, second, box) = (a.Box, b.Box, a.Box.Union(b.Box));
        Tensor Sum(Tensor x, Tensor y) => first.Recrop(x, box) + second.Recrop(y, box);
        Space space = a.Space with { Domain = a.Space.Domain.Union(b.Space.Domain) };
        var plain = new Volume(space, box, a.Placement, Sum(a.Plain, b.Plain));
        var density = new Formula(x => Sum(x[0], x[1]), a.Density, b.Density);
        if (new[] { a.Tint, b.Tint }.MaxBy(tint => tint?.Channels ?? 0) is not { } widest)
            return new Volume(plain, density);

        // A fluid with no colour is white.
        Quantity Values(Volume volume) =>
            volume.Tint?.Values ?? Quantity.Of(ones([1, 1, 1, 1], device: a.Plain.device));
        var mixed = new Formula(
            x => Sum(x[0] * x[1], x[2] * x[3]) / (x[4] + 1e-6f * space.DensityUnit),
            a.Density, Values(a), b.Density, Values(b), density);
        return new Volume(plain, density, widest with { Values = mixed });
    }
}
