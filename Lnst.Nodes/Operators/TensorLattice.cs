namespace Lnst.Nodes.Operators;

/// <summary>A <see cref="Lattice"/> of tensor operations, for any device.</summary>
internal sealed class TensorLattice : Lattice
{
    /// <summary>[tiles * nodes]: a number for each node, which tiles that share it agree on.</summary>
    private readonly Tensor identities;

    private readonly long distinct;

    /// <summary>[N]: each particle's lowest node among those of all tiles.</summary>
    private readonly Tensor firsts;

    private readonly Tensor fractions;
    private readonly Tensor inside;
    private readonly Tensor shares;

    public TensorLattice(Tensor positions, Tiles tiles, int spacing, TensorOperators operators)
        : base(tiles, spacing)
    {
        Device device = positions.device;
        positions = positions - 0.5f;
        var (range, local) = (Region.TilesOf(tiles.Bounds), new Box(default, new Int3(Side)));
        Tensor tile = (positions / Tiles.Side).floor_(), place = tile - range.Min.Column(device);
        Tensor clamped = minimum(place.relu(), range.Size.Column(device) - 1);
        Tensor places = tiles.PlacesIn(range);
        Tensor slot = operators.Match(range.Flatten(clamped.to(int64)), range.Flatten(places));
        Tensor at = (positions - tile * Tiles.Side) / spacing, low = at.floor().clamp_max_(Side - 2);
        inside = Keep(slot.ge(0).logical_and_(place.eq(clamped).all(0)));
        firsts = Keep(local.Flatten(low.to(int64)).add_(slot.relu(), Nodes));
        fractions = Keep(at - low);

        Tensor corners = places * (Side - 1);
        Tensor nodes = corners.unsqueeze(2) + local.Centres(arange(Nodes, int64, device)).to(int64).unsqueeze(1);
        var (keys, inverse, _) =
            new Box(default, range.Size * Side).Flatten(nodes.view(3, -1)).unique(return_inverse: true);
        (identities, distinct) = (Keep(inverse!), keys.shape[0]);
        shares = Keep(Layout.Upload<float>(Shares(), device, Side, Tiles.Side));
    }

    public override Tensor Splat(Tensor values, Tensor? factor = null)
    {
        Tensor nodes = zeros([values.shape[0], identities.shape[0]], device: values.device);
        Visit((index, weight) => nodes.index_add_(1, index, values * weight, 1));
        Tensor grid = AlongEachAxis(Merged(nodes).view(-1, Tiles.Count, Side, Side, Side), shares);
        return factor is null ? grid : grid.mul_(factor);
    }

    public override Tensor Gather(Tensor grid, Tensor? factor = null)
    {
        Tensor nodes = Merged(AlongEachAxis(factor is null ? grid : grid * factor, shares.t()).flatten(1));
        Tensor sums = zeros([grid.shape[0], firsts.shape[0]], device: grid.device);
        Visit((index, weight) => sums.add_(nodes.Columns(index).mul_(weight)));
        return sums;
    }

    private static Tensor AlongEachAxis(Tensor cubes, Tensor matrix) =>
        Enumerable.Range(0, 3).Aggregate(cubes, (part, _) => part.permute(0, 1, 3, 4, 2).matmul(matrix));

    /// <summary>Gives each tile's copy of a node the sum of all copies.</summary>
    private Tensor Merged(Tensor nodes) =>
        zeros([nodes.shape[0], distinct], device: nodes.device).index_add_(1, identities, nodes, 1).Columns(identities);

    private void Visit(Action<Tensor, Tensor> visit)
    {
        for (int corner = 0; corner < 8; corner++)
        {
            using var scope = NewDisposeScope();
            Tensor Share(int axis) => (corner >> axis & 1) == 1 ? fractions[axis] : 1 - fractions[axis];
            int offset = (corner & 1) + ((corner >> 1 & 1) + (corner >> 2) * Side) * Side;
            visit(firsts + offset, Share(0) * Share(1) * Share(2) * inside);
        }
    }
}
