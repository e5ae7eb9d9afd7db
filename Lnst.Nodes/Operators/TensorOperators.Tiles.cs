namespace Lnst.Nodes.Operators;

internal partial class TensorOperators
{
    public virtual Lattice Lattice(Tensor positions, Tiles tiles, int spacing) =>
        new TensorLattice(positions, tiles, spacing);

    public virtual BeamSweep Sweep(Tiles tiles, Beam beam) => new TensorBeamSweep(tiles, beam);

    /// <summary>[channels,tiles,z,y,x]: a [z,y,x] or [channels,z,y,x] grid. Voxels outside the box are 0.</summary>
    public virtual Tensor Pack(Tensor grid, Tiles tiles) => ByTile(grid, tiles).index_select(1, tiles.Places);

    /// <summary>A copy of a [z,y,x] or [channels,z,y,x] background, with the tiles in their places.</summary>
    public virtual Tensor Unpack(Tensor packed, Tiles tiles, Tensor background)
    {
        var (x, y, z) = tiles.Range.Size;
        Tensor all = ByTile(background, tiles).index_copy(1, tiles.Places, packed)
            .view(-1, z, y, x, Tiles.Side, Tiles.Side, Tiles.Side).permute(0, 1, 4, 2, 5, 3, 6);
        return tiles.Padded.Recrop(all.reshape([-1, .. tiles.Padded.Shape()]), tiles.Box).reshape(background.shape);
    }

    /// <summary>
    /// A [z,y,x] grid read trilinearly at each voxel's centre plus its [3,tiles,z,y,x] move, and the gradient of that
    /// for the move. Edge voxels repeat. Tiles' voxels outside the box are 0.
    /// </summary>
    public virtual (Tensor Values, Tensor Slopes) Displace(Tensor grid, Tiles tiles, Tensor moves)
    {
        Tensor centres = tiles.Centres().view(3, -1).sub_(tiles.Box.Min.Column(grid.device) + 0.5f);
        Tensor last = tiles.Box.Size.Column(grid.device) - 1, flat = grid.reshape(-1);
        Tensor result = empty([4, centres.shape[1]], device: grid.device);
        Chunk.ForEach(centres.shape[1], chunkSize, chunk =>
        {
            Tensor centre = chunk.Of(centres), wanted = centre + chunk.Of(moves.reshape(3, -1));
            Tensor at = minimum(wanted.relu(), last), low = at.floor(), part = at - low;
            Tensor[] cells = [low.to(int64), minimum(low + 1, last).to(int64)];

            // The value along the axes below `axis`, followed by its derivatives along each of them.
            Tensor Mixed(int axis, int corner)
            {
                if (axis == 0)
                {
                    Tensor cell = stack(Enumerable.Range(0, 3).Select(each => cells[corner >> each & 1][each]));
                    return flat.take(tiles.Box.Flatten(cell)).unsqueeze(0);
                }

                Tensor below = Mixed(axis - 1, corner), rise = Mixed(axis - 1, corner | 1 << axis - 1) - below;
                return cat([below + rise * part[axis - 1], rise.narrow(0, 0, 1)]);
            }

            Tensor both = Mixed(3, 0);
            both.narrow(0, 1, 3).mul_(at.eq(wanted));
            chunk.Of(result).copy_(both.mul_(centre.ge(0).logical_and_(centre.le(last)).all(0)));
        });
        return (result.narrow(0, 0, 1).view(tiles.Shape(1)), result.narrow(0, 1, 3).view(tiles.Shape(3)));
    }

    /// <summary>[channels,all tiles of the range,z,y,x].</summary>
    private static Tensor ByTile(Tensor grid, Tiles tiles)
    {
        var (x, y, z) = tiles.Range.Size;
        return tiles.Box.Recrop(grid, tiles.Padded).reshape(-1, z, Tiles.Side, y, Tiles.Side, x, Tiles.Side)
            .permute(0, 1, 3, 5, 2, 4, 6).reshape(-1, tiles.Range.Count, Tiles.Side, Tiles.Side, Tiles.Side);
    }
}
