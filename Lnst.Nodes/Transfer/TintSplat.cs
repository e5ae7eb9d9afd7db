using Lnst.Nodes.Operators;

namespace Lnst.Nodes.Transfer;

/// <summary>
/// c = clamp(start + weighted average of change), as a function of both positions and changes. Cells that no particle
/// reaches keep the starting value.
/// </summary>
internal sealed class TintSplat : Quantity
{
    private const float Radius = 1.5f;

    private readonly TensorOperators operators;
    private readonly Box box;
    private readonly Tensor start;
    private readonly Tensor share;

    public TintSplat(Quantity positions, Particles particles, TensorOperators operators, float strength)
        : base(positions, particles.Changes[particles.All.Paint!.Value.Name])
    {
        float[] values = particles.All.Paint.Value.Start;
        this.operators = operators;
        box = particles.Source.Box;
        start = Keep(Layout.Upload<float>(values, particles.Ids.device, values.Length, 1, 1, 1));
        share = Keep(particles.Share(strength));
    }

    protected internal override Evaluation Evaluate(Arguments arguments)
    {
        Splatter splatter = operators.Splatter(arguments[0], box);
        Tensor normaliser = splatter.Normaliser(Radius);
        Tensor[] changes = (arguments[1] * share).unbind();
        Tensor average = stack(changes.Select(change => splatter.Splat(change, Radius))).mul_(normaliser);
        Tensor sum = average + start;
        Tensor tint = sum.clamp(0, 1);
        return new Evaluation(tint, gradient =>
        {
            Tensor passed = (gradient * normaliser).mul_(tint.eq(sum));
            Tensor[] channels = passed.unbind();

            // A move changes the weights both of the sum and of its normaliser.
            Tensor? ByPosition() => channels.Zip(changes, (grid, change) => splatter.Slope(grid, Radius).mul_(change))
                .Aggregate(
                    splatter.Slope((passed * average).sum(dim: 0), Radius).neg_(), (total, part) => total.add_(part));
            Tensor? ByChange() => stack(channels.Select(grid => splatter.Gather(grid, Radius))).mul_(share);
            return [arguments.Wants(0) ? ByPosition() : null, arguments.Wants(1) ? ByChange() : null];
        });
    }
}
