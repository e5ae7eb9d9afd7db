namespace Lnst.Nodes.Operators;

internal partial class TensorOperators
{
    public virtual Lattice Lattice(Tensor positions, Tiles tiles, int spacing) =>
        new TensorLattice(positions, tiles, spacing, this);

    public virtual BeamSweep Sweep(Tiles tiles, Beam beam) => new TensorBeamSweep(tiles, beam);

    /// <summary>[channels,tiles,z,y,x]: a grid over the tiles' region. Voxels beyond its bounds are 0.</summary>
    public virtual Tensor Pack(Tensor grid, Tiles tiles) =>
        cat([.. tiles.Runs.Select(run => ByTile(grid, tiles, run).index_select(1, Places(tiles, run)))], 1);

    /// <summary>A copy of a background over the tiles' region, with the tiles in their places.</summary>
    public virtual Tensor Unpack(Tensor packed, Tiles tiles, Tensor background)
    {
        Tensor grid = empty(background.shape, device: background.device).copy_(background);
        foreach (Tiles.Run run in tiles.Runs)
        {
            using var scope = NewDisposeScope();
            Box block = tiles.Region.Blocks[run.Block], range = Tiles.RangeOf(block);
            Box padded = range.Times(new Int3(Tiles.Side));
            Tensor all = ByTile(grid, tiles, run).index_copy(1, Places(tiles, run), run.Of(packed))
                .view([-1, .. range.Shape(), Tiles.Side, Tiles.Side, Tiles.Side]).permute(0, 1, 4, 2, 5, 3, 6);
            tiles.Region.Block(grid, run.Block)
                .copy_(padded.Part(all.reshape([.. grid.shape[..^3], .. padded.Shape()]), block));
        }

        return grid;
    }

    /// <summary>
    /// A grid read trilinearly at each voxel's centre plus its [3,tiles,z,y,x] move, and the gradient of that for the
    /// move. Edge voxels repeat. Tiles' voxels beyond the region's bounds are 0.
    /// </summary>
    public virtual (Tensor Values, Tensor Slopes) Displace(TileWindows source, Tensor moves)
    {
        Tiles tiles = source.Tiles;
        Tensor centres = tiles.Centres(), result = empty(tiles.Shape(4), device: moves.device);
        foreach (var (run, (grid, box)) in tiles.Runs.Zip(source.For(moves)))
        {
            using var scope = NewDisposeScope();
            Tensor local = run.Of(centres).flatten(1) - (box.Min.Column(grid.device) + 0.5f);
            Tensor own = run.Of(moves).flatten(1), results = run.Of(result).view(4, -1);
            Chunk.ForEach(local.shape[1], chunkSize, chunk =>
                chunk.Of(results).copy_(Fetched(grid.reshape(-1), box, chunk.Of(local), chunk.Of(own))));
        }

        return (result.narrow(0, 0, 1), result.narrow(0, 1, 3));
    }

    /// <summary>[4,N]: the value and its slopes, for centres that count from the box's first.</summary>
    private static Tensor Fetched(Tensor flat, Box box, Tensor centres, Tensor moves)
    {
        Tensor last = box.Size.Column(flat.device) - 1, wanted = centres + moves;
        Tensor at = minimum(wanted.relu(), last), low = at.floor(), part = at - low;
        Tensor[] cells = [low.to(int64), minimum(low + 1, last).to(int64)];

        // The value along the axes below `axis`, followed by its derivatives along each of them.
        Tensor Mixed(int axis, int corner)
        {
            if (axis == 0)
            {
                Tensor cell = stack(Enumerable.Range(0, 3).Select(each => cells[corner >> each & 1][each]));
                return flat.take(box.Flatten(cell)).unsqueeze(0);
            }

            Tensor below = Mixed(axis - 1, corner), rise = Mixed(axis - 1, corner | 1 << axis - 1) - below;
            return cat([below + rise * part[axis - 1], rise.narrow(0, 0, 1)]);
        }

        Tensor both = Mixed(3, 0);
        both.narrow(0, 1, 3).mul_(at.eq(wanted));
        return both.mul_(centres.ge(0).logical_and_(centres.le(last)).all(0));
    }

    /// <summary>[tiles of the run]: their flat indices among all tiles that touch their block.</summary>
    private static Tensor Places(Tiles tiles, Tiles.Run run)
    {
        Box range = Tiles.RangeOf(tiles.Region.Blocks[run.Block]);
        IEnumerable<Int3> own = tiles.Corners.Skip(run.First).Take(run.Count).Select(Tiles.TileOf);
        return Layout.Upload<long>(
            [.. own.Select(at => (long)range.IndexOf(at.X, at.Y, at.Z))], tiles.Device, run.Count);
    }

    /// <summary>[channels,all tiles that touch the run's block,z,y,x].</summary>
    private static Tensor ByTile(Tensor grid, Tiles tiles, Tiles.Run run)
    {
        Box block = tiles.Region.Blocks[run.Block], range = Tiles.RangeOf(block);
        var (x, y, z) = range.Size;
        return block.Recrop(tiles.Region.Block(grid, run.Block), range.Times(new Int3(Tiles.Side)))
            .reshape(-1, z, Tiles.Side, y, Tiles.Side, x, Tiles.Side)
            .permute(0, 1, 3, 5, 2, 4, 6).reshape(-1, range.Count, Tiles.Side, Tiles.Side, Tiles.Side);
    }
}
