using Lnst.Nodes.Operators;

namespace Lnst.Nodes.Losses;

/// <summary>
/// Keeps a liquid's particles from crowding or thinning: the mean over the liquid of (density - 1)^2, where 1 is the
/// rest density. Empty voxels cost nothing, so the pattern may still open holes.
/// </summary>
[Node("position-regulariser", "Losses")]
internal sealed class PositionRegulariser : FrameNode<Objective>, IHasCost
{
    /// <summary>The stylized liquid.</summary>
    public required Input<Volume> Volume { get; init; }

    /// <inheritdoc/>
    public Cost CostOf(FluidSize input, int? frame) => new(input.Dense(Context.NodeId));

    /// <inheritdoc/>
    protected override Objective Process(Frame frame) => new(new Crowding(frame.Get(Volume), Context.Operators()));

    internal sealed class Crowding : Quantity
    {
        private readonly TensorOperators operators;
        private readonly Tensor mass;

        public Crowding(Volume volume, TensorOperators operators)
            : base(volume.Density)
        {
            this.operators = operators;
            mass = Keep(volume.Plain.Total().clamp_min(1e-12f));
        }

        protected internal override Evaluation Evaluate(Arguments arguments) => new(
            operators.Crowding(arguments[0]) / mass,
            gradient => [operators.CrowdingSlope(arguments[0], gradient / mass)]);
    }
}
