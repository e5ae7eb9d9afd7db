namespace Lnst.Nodes;

/// <summary>
/// Tensors over a <see cref="Region"/>. One block gives [...,z,y,x], and several give [...,1,1,voxels], so whatever
/// works voxel by voxel need not know which. Whatever needs a voxel's neighbours works on a window round each block.
/// Autograd can differentiate all of this.
/// </summary>
internal static class RegionLayout
{
    public static long[] Shape(this Region region) => region.IsBox ? region.Bounds.Shape() : [1, 1, region.Count];

    /// <summary>[...,z,y,x]: a view of one block of a grid.</summary>
    public static Tensor Block(this Region region, Tensor grid, int block) => region.IsBox
        ? grid
        : grid.narrow(-1, region.Start(block), region.Blocks[block].Count)
            .view([.. grid.shape[..^3], .. region.Blocks[block].Shape()]);

    /// <summary>A grid made of a [...,z,y,x] tensor for each block. All else that `make` creates is freed.</summary>
    public static Tensor Join(this Region region, Func<int, Tensor> make)
    {
        if (region.IsBox)
            return make(0);
        Tensor? grid = null;
        for (int block = 0; block < region.Blocks.Count; block++)
        {
            using var scope = NewDisposeScope();
            Tensor part = make(block);
            grid ??= empty([.. part.shape[..^3], .. region.Shape()], part.dtype, part.device).MoveToOuterDisposeScope();
            region.Block(grid, block).copy_(part);
        }

        return grid!;
    }

    /// <summary>The block that holds a place in the arrays.</summary>
    public static int BlockAt(this Region region, long place) =>
        Enumerable.Range(0, region.Blocks.Count).Last(block => region.Start(block) <= place);

    /// <summary>A block and the voxels within some reach of it, as far as the region's bounds.</summary>
    public static Box Near(this Region region, int block, int reach) =>
        region.Blocks[block].Grow(reach).Intersect(region.Bounds);

    /// <summary>[...,z,y,x]: a grid's values in any box, and zeros where it has none. Do not change it.</summary>
    public static Tensor Window(this Region region, Tensor grid, Box box) => region.IsBox
        ? region.Bounds.Recrop(grid, box)
        : region.Paste(grid, zeros([.. grid.shape[..^3], .. box.Shape()], grid.dtype, grid.device), box);

    /// <summary>Copies a grid into a [...,z,y,x] window over a box, wherever it has values there.</summary>
    public static Tensor Paste(this Region region, Tensor grid, Tensor window, Box box)
    {
        using var scope = NewDisposeScope();
        foreach (int block in region.Touching(box))
        {
            Box shared = region.Blocks[block].Intersect(box);
            box.Part(window, shared).copy_(region.Blocks[block].Part(region.Block(grid, block), shared));
        }

        return window;
    }

    /// <summary>A grid through a filter of [...,z,y,x] tensors that looks no further than some reach.</summary>
    public static Tensor Filtered(this Region region, Tensor grid, int reach, Func<Tensor, Tensor> filter) =>
        region.Join(block =>
        {
            Box near = region.Near(block, reach);
            return near.Part(filter(region.Window(grid, near)), region.Blocks[block]);
        });

    /// <summary>The least box round the true voxels of a mask. It is empty if there are none.</summary>
    public static Box BoundsOf(this Region region, Tensor mask) => region.Blocks
        .Select((box, block) =>
            region.Block(mask, block) is var part && part.any().item<bool>() ? box.Bounds(part) : default)
        .Aggregate((all, box) => all.Union(box));

    /// <summary>A grid over this region, cut and padded with zeros to cover another.</summary>
    public static Tensor Recrop(this Region region, Tensor grid, Region other) =>
        other.Join(block => region.Window(grid, other.Blocks[block]));

    /// <summary>The same for a quantity. Its adjoint is the way back.</summary>
    public static Quantity Recrop(this Region region, Quantity grid, Region other) =>
        new Recropped(grid, region, other);

    private sealed class Recropped(Quantity grid, Region from, Region to) : Quantity(grid)
    {
        protected internal override Evaluation Evaluate(Arguments arguments) =>
            new(from.Recrop(arguments[0], to), gradient => [to.Recrop(gradient, from)]);
    }
}
