using Lnst.Nodes.Operators;

namespace Lnst.Nodes.Resimulation;

/// <summary>Decides which particles a frame of smoke keeps, and where it needs new ones.</summary>
internal sealed class ParticleSeeding
{
    /// <summary>
    /// A voxel is bare when no particle lies within 0.87 voxels of its centre, the distance to its corners.
    /// </summary>
    private const float BareWeight = 0.002f;

    private const float Jitter = 0.3f;

    private readonly Tensor density;
    private readonly float threshold;

    public ParticleSeeding(Volume volume, float threshold, TensorOperators operators)
    {
        this.threshold = threshold;
        density = volume.Stored.Presence(volume.Space).reshape(-1);
        Operators = operators;
        Region = volume.Region;
        IsFlat = Enumerable.Range(0, 3).Any(axis => Region.Bounds.Size[axis] == 1);
        Occupied = density.gt(threshold).nonzero().view(-1);
    }

    public TensorOperators Operators { get; }

    public Region Region { get; }

    /// <summary>Whether the smoke is one voxel thick along any axis, as a 2D run stored in 3D may be.</summary>
    public bool IsFlat { get; }

    /// <summary>The flat indices of the voxels above the threshold.</summary>
    public Tensor Occupied { get; }

    /// <summary>
    /// The survivors in voxel order, which the kernels are fastest in, followed by the new particles.
    /// </summary>
    public (Tensor Ids, Tensor Positions) Renew(
        Tensor ids, Tensor positions, long firstId, Random random, out long nextId)
    {
        Tensor kept = Survivors(positions, random);
        positions = positions.Columns(kept);
        Tensor bare = Bare(positions);

        int count = checked((int)bare.shape[0]);
        float[] jitter = new float[3 * count];
        for (int i = 0; i < jitter.Length; i++)
            jitter[i] = Region.Bounds.Size[i / count] == 1 ? 0 : (random.NextSingle() - 0.5f) * Jitter;
        Tensor seeds = Operators.Centres(Region, bare).add_(Layout.Upload<float>(jitter, positions.device, 3, count));
        nextId = firstId + count;
        return (cat([ids.take(kept), arange(firstId, nextId, int64, ids.device)]),
            cat([positions, seeds], 1));
    }

    private Tensor Bare(Tensor positions)
    {
        using var values = new SharedScope();
        using var scope = NewDisposeScope();
        Tensor cover = Operators.Splatter(positions, Region).Splat(null, 1).take(Occupied);
        return Occupied.masked_select(cover.lt(BareWeight)).MoveToOuterDisposeScope();
    }

    /// <summary>
    /// The first particle of an occupied voxel always stays, and seeds go only into empty voxels: together at most one
    /// to an occupied voxel. A voxel's second particle, and one in thinning smoke, are spares, of which half as many
    /// may stay.
    /// </summary>
    private Tensor Survivors(Tensor positions, Random random)
    {
        using var scope = NewDisposeScope();
        var (order, spare) = Operators.SortIntoVoxels(positions, Region, density, threshold);
        long allowed = Occupied.shape[0] / 2;
        if (spare.count_nonzero().item<long>() > allowed)
        {
            long[] losers = spare.nonzero().Download<long>().ToArray();
            random.Shuffle(losers);
            Tensor lost = Layout.Upload<long>(losers.AsSpan((int)allowed), order.device, losers.Length - allowed);
            order = order.masked_select(ones_like(spare).index_fill_(0, lost, false));
        }

        return order.MoveToOuterDisposeScope();
    }
}
