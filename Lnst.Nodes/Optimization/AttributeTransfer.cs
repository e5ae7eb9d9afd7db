using Lnst.Nodes.Operators;

namespace Lnst.Nodes.Optimization;

/// <summary>Hands [rows,N] attributes from an earlier frame's particles to a later one's, by id.</summary>
internal sealed class AttributeTransfer
{
    private const float Radius = 2;

    private readonly Tensor source;
    private readonly Tensor newborn;
    private readonly Splatter elders;
    private readonly Splatter heirs;
    private readonly Lazy<Tensor> normaliser;

    public AttributeTransfer(Tensor earlierIds, Particles later, Splatter splatter, TensorOperators operators)
    {
        source = operators.Match(later.Ids, earlierIds);
        Tensor survives = source.ge(0);
        source.relu_();
        newborn = survives.logical_not().nonzero().view(-1);
        Any = newborn.shape[0] < later.Count;
        elders = splatter;
        heirs = operators.Splatter(later.Positions.Columns(newborn), later.Source.Region);
        normaliser = new(() => Nearby(survives.to(float32)).add_(1e-6f).reciprocal_());
    }

    /// <summary>Whether any particle is in both frames.</summary>
    public bool Any { get; }

    /// <summary>
    /// New particles get the weighted mean of the survivors within four voxels, or zero if there are none.
    /// </summary>
    public Tensor Hand(Tensor attribute)
    {
        Tensor result = attribute.Columns(source).index_fill_(1, newborn, 0);
        for (int row = 0; row < result.shape[0] && newborn.shape[0] > 0; row++)
            result[row].index_copy_(0, newborn, Nearby(result[row]).mul_(normaliser.Value));
        return result;
    }

    private Tensor Nearby(Tensor values)
    {
        using Tensor grid = elders.Splat(values, Radius);
        return heirs.Gather(grid, Radius);
    }
}
