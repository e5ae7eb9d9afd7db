using Lnst.Nodes.Temporal;

namespace Lnst.Nodes.Eulerian;

/// <summary>
/// Blends a frame's stylization velocity with its neighbours', each advected to it frame by frame. This is the
/// Eulerian method's way to be steady over time.
/// </summary>
[Node("align-velocity", "Eulerian")]
internal sealed class AlignVelocity : WindowedNode<Warp>, IHasCost
{
    /// <summary>The output of Optimize Velocity.</summary>
    public required Input<Warp> Warp { get; init; }

    /// <summary>Width of the Gaussian. The window reaches twice as far each way.</summary>
    [Parameter(Min = 0, Max = 16, Unit = "frames")]
    public float Sigma { get; init; } = 1;

    /// <inheritdoc/>
    protected override int Radius => (int)MathF.Ceiling(2 * Sigma);

    /// <inheritdoc/>
    public Cost CostOf(FluidSize input, int? frame) => new(input) { Work = input.Voxels * 100 };

    /// <inheritdoc/>
    protected override Warp Process(Window window)
    {
        int now = window.Centre.Number;
        float Weight(Frame frame) => frame.Number == now ? 1 : BlendById.Gaussian(frame.Number - now, Sigma);

        // Advection is linear, so one side's frames are summed on the way in, each step taking all the further ones
        // along.
        Tensor Inward(Frame[] side)
        {
            Tensor sum = zeros_like(side[0].Get(Warp).Velocity.Value);
            foreach (var (far, near) in side.Zip(side.Skip(1)))
            {
                sum = sum.add(far.Get(Warp).Velocity.Value, Weight(far));
                sum = Nodes.Warp.Advect(
                    sum, far.Get(Warp).Source, near.Get(Warp).Source, near.Number - far.Number, Context.Operators());
            }

            return sum;
        }

        Warp centre = window.Centre.Get(Warp);
        Tensor total = centre.Velocity.Value + Inward([.. window.Frames.Where(frame => frame.Number <= now)])
            + Inward([.. window.Frames.Where(frame => frame.Number >= now).Reverse()]);
        return new Warp(centre.Source, Quantity.Of(total / window.Frames.Sum(Weight)));
    }
}
