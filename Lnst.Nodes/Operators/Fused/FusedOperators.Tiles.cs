namespace Lnst.Nodes.Operators.Fused;

internal sealed unsafe partial class FusedOperators
{
    public override Lattice Lattice(Tensor positions, Tiles tiles, int spacing) =>
        new FusedLattice(positions, tiles, spacing);

    public override BeamSweep Sweep(Tiles tiles, Beam beam) => new FusedBeamSweep(tiles, beam);

    public override Tensor Pack(Tensor grid, Tiles tiles)
    {
        Tensor packed = zeros(tiles.Shape(grid.numel() / tiles.Box.Count));
        Copy(grid.contiguous(), packed, tiles, toTiles: true);
        return packed;
    }

    public override Tensor Unpack(Tensor packed, Tiles tiles, Tensor background)
    {
        Tensor grid = empty(background.shape).copy_(background);
        Copy(grid, packed.contiguous(), tiles, toTiles: false);
        return grid;
    }

    public override (Tensor Values, Tensor Slopes) Displace(Tensor grid, Tiles tiles, Tensor moves)
    {
        Tensor both = empty(tiles.Shape(4));
        Grid source = Grid.Of(grid);
        float* offsets = moves.FloatsOrNull(), results = both.Pointer<float>();
        Team.For(tiles.Count, slot => TileKernels.Displace(
            source, tiles.Corners[slot] - tiles.Box.Min, offsets + (nint)slot * Tiles.Voxels,
            results + (nint)slot * Tiles.Voxels, (nint)tiles.Count * Tiles.Voxels));
        return (both.narrow(0, 0, 1), both.narrow(0, 1, 3));
    }

    private static void Copy(Tensor grid, Tensor packed, Tiles tiles, bool toTiles)
    {
        float* dense = grid.Pointer<float>(), cubes = packed.Pointer<float>();
        Team.For((int)packed.shape[0] * tiles.Count, cube =>
        {
            var (channel, slot) = Math.DivRem(cube, tiles.Count);
            var cells = new Grid(dense + channel * tiles.Box.Count, tiles.Box.Size);
            TileKernels.Copy(cells, tiles.Corners[slot] - tiles.Box.Min, cubes + (nint)cube * Tiles.Voxels, toTiles);
        });
    }
}
