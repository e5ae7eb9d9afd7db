namespace Lnst.Nodes.Operators;

// The particles' operators over a region. Each runs its namesake for a box on every block, so it serves all back ends.
internal partial class TensorOperators
{
    /// <summary>
    /// Faster particles than this, in voxels a step, meet only the velocity that repeats from there on.
    /// </summary>
    private const int FurthestTrace = 32;

    public Splatter Splatter(Tensor positions, Region region) =>
        region.IsBox ? Splatter(positions, region.Bounds) : new BlockSplatter(positions, region, this);

    /// <summary>Between the blocks the grid is 0.</summary>
    public Tensor SampleCubic(Tensor grid, Region region, Tensor positions) => region.IsBox
        ? SampleCubic(grid, region.Bounds, positions)
        : ByBlock(zeros(positions.shape[1], device: grid.device), positions, region, (block, own) =>
        {
            Box near = region.Near(block, 2);
            return SampleCubic(region.Window(grid, near), near, own);
        });

    /// <summary>A particle that leaves the blocks keeps the velocity at their edge. One between them stays.</summary>
    public Tensor Advect(Tensor velocity, Region region, Tensor positions, float time) => region.IsBox
        ? Advect(velocity, region.Bounds, positions, time)
        : ByBlock(positions.clone(), positions, region, (block, own) =>
        {
            Tensor inside = region.Block(velocity, block);
            float move = MathF.Min(inside.abs().max().item<float>() * MathF.Abs(time), FurthestTrace);
            Box box = region.Blocks[block], near = region.Near(block, 2 + (int)(1.5f * move));
            var (low, high) = (box.Min - near.Min, near.Max - box.Max);
            Tensor window =
                F.pad(inside.unsqueeze(0), [low.X, high.X, low.Y, high.Y, low.Z, high.Z], PaddingModes.Replicate)[0];
            return Advect(region.Paste(velocity, window, near), near, own, time);
        });

    /// <summary>The flat indices must rise.</summary>
    public Tensor Centres(Region region, Tensor flat)
    {
        if (region.IsBox)
            return Centres(region.Bounds, flat);
        long[] starts = [.. Enumerable.Range(0, region.Blocks.Count).Select(region.Start), region.Count];
        long[] cuts = [.. searchsorted(flat, Layout.Upload<long>(starts, flat.device, starts.Length)).Download<long>()];
        return cat([.. region.Blocks.Select((box, i) =>
            Centres(box, flat.narrow(0, cuts[i], cuts[i + 1] - cuts[i]) - starts[i]))], 1);
    }

    public (Tensor Order, Tensor Spare) SortIntoVoxels(Tensor positions, Region region, Tensor density, float threshold)
    {
        if (region.IsBox)
            return SortIntoVoxels(positions, region.Bounds, density, threshold);
        using var values = new SharedScope();
        var buckets = new Buckets(positions, region, reach: 0);
        Tensor both = buckets.Join(block =>
        {
            Tensor members = buckets.Of(buckets.Order, block);
            Tensor cells = density.narrow(0, region.Start(block), region.Blocks[block].Count);
            var (order, spare) = SortIntoVoxels(positions.Columns(members), region.Blocks[block], cells, threshold);
            return stack([members.take(order), spare.to(int64)]);
        });
        return (both[0], both[1].to(@bool));
    }

    /// <summary>Sets the [...,N] result of the particles in each block from their [3,members] positions.</summary>
    private static Tensor ByBlock(Tensor result, Tensor positions, Region region, Func<int, Tensor, Tensor> compute)
    {
        using var values = new SharedScope();
        using var scope = NewDisposeScope();
        var buckets = new Buckets(positions, region, reach: 0);
        Tensor sorted = positions.Columns(buckets.Order);
        Tensor found = buckets.Join(block => buckets.Of(sorted, block) is { shape: [_, > 0] } own
            ? compute(block, own)
            : result.narrow(-1, 0, 0));
        return result.scatter_(-1, buckets.Order.expand(found.shape), found);
    }
}
