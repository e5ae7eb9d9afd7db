using Lnst.Nodes.Operators;

namespace Lnst.Nodes.Optimization;

/// <summary>Hands [rows,N] attributes from an earlier frame's particles to a later one's, by id.</summary>
internal sealed class Inheritance
{
    private const float Radius = 2;

    private readonly Tensor source;
    private readonly Tensor newborn;
    private readonly Splatter elders;
    private readonly Splatter heirs;
    private readonly Tensor normaliser;

    public Inheritance(Tensor earlierIds, Particles later, TensorOperators operators)
    {
        source = operators.Match(later.Ids, earlierIds);
        Tensor survives = source.ge(0);
        source.relu_();
        newborn = survives.logical_not().nonzero().view(-1);
        Any = newborn.shape[0] < later.Count;
        elders = operators.Splatter(later.Positions, later.Source.Box);
        heirs = operators.Splatter(later.Positions.Columns(newborn), later.Source.Box);
        normaliser = heirs.Gather(elders.Splat(survives.to(float32), Radius), Radius).add_(1e-6f).reciprocal_();
    }

    /// <summary>Whether any particle is in both frames.</summary>
    public bool Any { get; }

    /// <summary>New particles get zero.</summary>
    public Tensor OrZero(Tensor attribute) => attribute.Columns(source).index_fill_(1, newborn, 0);

    /// <summary>New particles get the weighted mean of the survivors within four cells, or zero if there are none.</summary>
    public Tensor FromNeighbours(Tensor attribute)
    {
        Tensor result = OrZero(attribute);
        for (int row = 0; row < result.shape[0] && newborn.shape[0] > 0; row++)
        {
            using var scope = NewDisposeScope();
            result[row].index_copy_(0, newborn, heirs.Gather(elders.Splat(result[row], Radius), Radius).mul_(normaliser));
        }

        return result;
    }
}
