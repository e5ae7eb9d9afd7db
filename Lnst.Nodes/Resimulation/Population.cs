using Lnst.Nodes.Operators;

namespace Lnst.Nodes.Resimulation;

/// <summary>Decides which particles a frame of smoke keeps, and where it needs new ones.</summary>
internal sealed class Population
{
    /// <summary>
    /// A cell is bare when no particle lies within 0.87 cells of its centre, the distance to its corners.
    /// </summary>
    private const float BareWeight = 0.002f;

    private const float Jitter = 0.3f;

    private readonly Tensor density;
    private readonly float threshold;

    public Population(Volume volume, float threshold, TensorOperators operators)
    {
        this.threshold = threshold;
        density = volume.Plain.reshape(-1);
        Operators = operators;
        Box = volume.Box;
        IsFlat = Enumerable.Range(0, 3).Any(axis => Box.Size[axis] == 1);
        Occupied = density.gt(threshold).nonzero().view(-1);
    }

    public TensorOperators Operators { get; }

    public Box Box { get; }

    /// <summary>Whether the smoke is one cell thick along any axis, as a 2D run stored in 3D may be.</summary>
    public bool IsFlat { get; }

    /// <summary>The flat indices of the cells above the threshold.</summary>
    public Tensor Occupied { get; }

    /// <summary>The survivors in cell order, which the kernels are fastest in, followed by the new particles.</summary>
    public (Tensor Ids, Tensor Positions) Renew(
        Tensor ids, Tensor positions, long firstId, Random random, out long nextId)
    {
        Tensor kept = Survivors(positions, random);
        positions = positions.Columns(kept);
        Tensor cover = Operators.Splatter(positions, Box).Splat(null, 1).take(Occupied);
        Tensor bare = Occupied.masked_select(cover.lt(BareWeight));

        int count = checked((int)bare.shape[0]);
        float[] jitter = new float[3 * count];
        for (int i = 0; i < jitter.Length; i++)
            jitter[i] = Box.Size[i / count] == 1 ? 0 : (random.NextSingle() - 0.5f) * Jitter;
        Tensor seeds = Box.Centres(bare).add_(Layout.Upload<float>(jitter, positions.device, 3, count));
        nextId = firstId + count;
        return (cat([ids.take(kept), arange(firstId, nextId, int64, ids.device)]),
            cat([positions, seeds], 1));
    }

    /// <summary>
    /// The first particle of an occupied cell always stays, and seeds go only into empty cells: together at most one to
    /// an occupied cell. A cell's second particle, and one in thinning smoke, are spares, of which half as many may
    /// stay.
    /// </summary>
    private Tensor Survivors(Tensor positions, Random random)
    {
        using var scope = NewDisposeScope();
        Device device = positions.device;
        Tensor local = (positions - Box.Min.Column(device)).floor_();
        Tensor clamped = minimum(local.relu(), Box.Size.Column(device) - 1);
        Tensor moved = (local - clamped).abs_().sum(dim: 0);
        var (cells, order) = Box.Flatten(clamped.to(int32)).masked_fill_(moved.ne(0), -1).sort(stable: true);
        Tensor Behind(int places) => F.pad(cells, [places, 0], value: -1).narrow(0, 0, cells.shape[0]);

        Tensor here = density.take(cells.relu().to(int64));
        Tensor first = cells.ne(Behind(1)).logical_and_(here.gt(threshold));
        Tensor spare = cells.ne(Behind(2)).logical_and_(here.gt(threshold / 2)).logical_and_(first.logical_not());
        long allowed = Occupied.shape[0] / 2;
        if (spare.count_nonzero().item<long>() > allowed)
        {
            long[] losers = spare.nonzero().Download<long>().ToArray();
            random.Shuffle(losers);
            spare.index_fill_(
                0, Layout.Upload<long>(losers.AsSpan((int)allowed), device, losers.Length - allowed), false);
        }

        return order.masked_select(first.logical_or_(spare)).MoveToOuterDisposeScope();
    }
}
