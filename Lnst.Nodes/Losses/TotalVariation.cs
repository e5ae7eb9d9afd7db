namespace Lnst.Nodes.Losses;

/// <summary>The mean difference between neighbouring pixels of the fluid. A little of it removes speckle.</summary>
[Node("total-variation", "Losses")]
internal sealed class TotalVariation : FrameNode<Objective>
{
    /// <summary>The render of the fluid.</summary>
    public required Input<Image> Image { get; init; }

    /// <inheritdoc/>
    protected override Objective Process(Frame frame)
    {
        Image image = frame.Get(Image);
        return new Objective(new Formula(Variation, image.Pixels, Quantity.Of(image.Mask)));
    }

    private static Tensor Variation(IReadOnlyList<Tensor> x)
    {
        Tensor Along(int axis) =>
            (Grids.Shifted(x[0], axis, 1) - x[0]).abs() * minimum(x[1], Grids.Shifted(x[1], axis, 1));
        return (Along(0) + Along(1)).Total() / (x[1].Total() * x[0].shape[1]).clamp_min(1e-6f);
    }
}
