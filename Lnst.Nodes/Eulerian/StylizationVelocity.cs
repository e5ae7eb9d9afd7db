namespace Lnst.Nodes.Eulerian;

/// <summary>Gives smoke a stylization velocity, at rest, for the Eulerian method (TNST) to optimise.</summary>
[Node("stylization-velocity", "Eulerian")]
internal sealed class StylizationVelocity : FrameNode<Warp>, IHasCost
{
    /// <summary>The smoke, with its velocity.</summary>
    public required Input<Volume> Volume { get; init; }

    /// <summary>
    /// From a velocity that only stirs the smoke, at 0, to one that only gathers and spreads it, at 1.
    /// </summary>
    [Parameter(Min = 0, Max = 1)]
    public float Irrotational { get; init; } = 0.5f;

    /// <inheritdoc/>
    public Cost CostOf(FluidSize input, int? frame)
    {
        FluidSize dense = input.Dense(Context.NodeId);
        return new(dense) { Passing = dense.Voxels * 16 };
    }

    /// <inheritdoc/>
    protected override Warp Process(Frame frame)
    {
        Volume volume = frame.Get(Volume);
        return Warp.FromPotentials(
            volume, zeros([4, .. volume.Box.Shape()], device: volume.Plain.device), Irrotational);
    }
}
