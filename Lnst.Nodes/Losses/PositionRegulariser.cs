namespace Lnst.Nodes.Losses;

/// <summary>
/// Keeps a liquid's particles from crowding or thinning: the mean over the liquid of (density - 1)^2, where 1 is the
/// rest density. Empty cells cost nothing, so the pattern may still open holes.
/// </summary>
[Node("position-regulariser", "Losses")]
public sealed class PositionRegulariser : FrameNode<Objective>
{
    /// <summary>The stylized liquid.</summary>
    public required Input<Volume> Volume { get; init; }

    internal static Quantity Crowding(Volume volume) => new Formula(
        x => (x[0] * (x[0] - 1).square()).Total() / x[1],
        volume.Density,
        Quantity.Of(volume.Plain.Total().clamp_min(1e-12f)));

    /// <inheritdoc/>
    protected override Objective Process(Frame frame) => new(Crowding(frame.Get(Volume)));
}
