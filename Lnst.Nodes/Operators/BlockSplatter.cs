namespace Lnst.Nodes.Operators;

/// <summary>
/// A <see cref="Splatter"/> over a region of several blocks. Each block has a splatter of its own for the particles
/// that reach it, so a particle near a border is in several, and blocks never exchange voxels.
/// </summary>
internal sealed class BlockSplatter(Tensor positions, Region region, TensorOperators operators)
    : Splatter(positions, region.Bounds)
{
    private readonly Lock gate = new();
    private Plan? plan;

    public override Tensor Splat(
        Tensor? values, float radius, Tensor? factor = null, Tensor? offset = null, bool rectify = false)
    {
        var (_, buckets, parts) = PlanFor(radius);
        using Tensor? sorted = values?.take(buckets.Order);
        return region.Join(block => parts[block].Splat(
            sorted is null ? null : buckets.Of(sorted, block), radius, Of(factor, block), Of(offset, block), rectify));
    }

    public override Tensor Gather(
        Tensor grid, float radius, Tensor? factor = null, Tensor? gate = null, Tensor? shift = null) =>
        Summed(radius, (part, block) =>
            part.Gather(region.Block(grid, block), radius, Of(factor, block), Of(gate, block), shift));

    public override Tensor Slope(Tensor grid, float radius) =>
        Summed(radius, (part, block) => part.Slope(region.Block(grid, block), radius));

    private Tensor? Of(Tensor? grid, int block) => grid is null ? null : region.Block(grid, block);

    /// <summary>[...,N]: each particle's sum over the blocks that it reaches.</summary>
    private Tensor Summed(float radius, Func<Splatter, int, Tensor> transfer)
    {
        var (_, buckets, parts) = PlanFor(radius);
        using var scope = NewDisposeScope();
        Tensor shares = buckets.Join(block => transfer(parts[block], block));
        return zeros([.. shares.shape[..^1], Positions.shape[1]], device: shares.device)
            .scatter_add_(-1, buckets.Order.expand(shares.shape), shares).MoveToOuterDisposeScope();
    }

    private Plan PlanFor(float radius)
    {
        int reach = Math.Max(2, (int)MathF.Ceiling(radius));
        lock (gate)
        {
            if (plan?.Reach >= reach)
                return plan;
            using var values = new SharedScope();
            using var scope = NewDisposeScope();
            Buckets buckets = Hold(new Buckets(Positions, region, reach));
            Tensor sorted = Positions.Columns(buckets.Order);
            return plan = new Plan(reach, buckets,
                [.. region.Blocks.Select((box, block) => Hold(operators.Splatter(buckets.Of(sorted, block), box)))]);
        }
    }

    private sealed record Plan(int Reach, Buckets Buckets, Splatter[] Parts);
}
