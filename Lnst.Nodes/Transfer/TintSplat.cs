using Lnst.Nodes.Operators;

namespace Lnst.Nodes.Transfer;

/// <summary>
/// c = clamp(start + weighted average of change), as a function of both positions and changes. Voxels that no particle
/// reaches keep the starting value.
/// </summary>
internal sealed class TintSplat : Quantity
{
    private const float Radius = 1.5f;

    private readonly TensorOperators operators;
    private readonly Region region;
    private readonly Tensor start;
    private readonly Tensor share;

    /// <summary>What depends on the positions alone, for as long as those are not being optimised.</summary>
    private (Splatter, Tensor)? still;

    public TintSplat(
        PaintedField paint, Quantity positions, Particles particles, TensorOperators operators, float strength)
        : base(positions, particles.Changes[paint.Name])
    {
        this.operators = operators;
        region = particles.Source.Region;
        start = Keep(paint.StartOn(particles.Ids.device).view(-1, 1, 1, 1));
        share = Keep(particles.Share(strength));
    }

    protected internal override Evaluation Evaluate(Arguments arguments)
    {
        var (splatter, normaliser) = arguments.Wants(0) ? At(arguments[0]) : still ??= Kept(At(arguments[0]));
        Tensor[] changes = (arguments[1] * share).unbind();
        Tensor average = stack(changes.Select(change => splatter.Splat(change, Radius, normaliser)));
        Tensor sum = average + start;
        Tensor tint = sum.clamp(0, 1);
        return new Evaluation(tint, gradient =>
        {
            Tensor passed = (gradient * normaliser).masked_fill_(tint.ne(sum), 0);
            Tensor[] channels = passed.unbind();

            // A move changes the weights both of the sum and of its normaliser.
            Tensor? ByPosition() => channels.Zip(changes, (grid, change) => splatter.Slope(grid, Radius).mul_(change))
                .Aggregate(
                    splatter.Slope((passed * average).sum(dim: 0), Radius).neg_(), (total, part) => total.add_(part));
            Tensor? ByChange() => stack(channels.Select(grid => splatter.Gather(grid, Radius))).mul_(share);
            return [arguments.Wants(0) ? ByPosition() : null, arguments.Wants(1) ? ByChange() : null];
        });
    }

    private (Splatter Splatter, Tensor Normaliser) At(Tensor positions)
    {
        Splatter splatter = operators.Splatter(positions, region);
        return (splatter, splatter.Normaliser(Radius));
    }

    private (Splatter, Tensor) Kept((Splatter Splatter, Tensor Normaliser) at) =>
        (Hold(at.Splatter), Keep(at.Normaliser));
}
