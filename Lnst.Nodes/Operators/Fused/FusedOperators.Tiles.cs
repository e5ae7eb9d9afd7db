namespace Lnst.Nodes.Operators.Fused;

internal sealed unsafe partial class FusedOperators
{
    public override Lattice Lattice(Tensor positions, Tiles tiles, int spacing) =>
        new FusedLattice(positions, tiles, spacing);

    public override BeamSweep Sweep(Tiles tiles, Beam beam) => new FusedBeamSweep(tiles, beam);

    public override Tensor Pack(Tensor grid, Tiles tiles)
    {
        Tensor packed = zeros(tiles.Shape(grid.numel() / tiles.Region.Count));
        Copy(grid.contiguous(), packed, tiles, toTiles: true);
        return packed;
    }

    public override Tensor Unpack(Tensor packed, Tiles tiles, Tensor background)
    {
        Tensor grid = empty(background.shape).copy_(background);
        Copy(grid, packed.contiguous(), tiles, toTiles: false);
        return grid;
    }

    public override (Tensor Values, Tensor Slopes) Displace(TileWindows source, Tensor moves)
    {
        Tiles tiles = source.Tiles;
        Tensor both = empty(tiles.Shape(4));
        float* offsets = moves.FloatsOrNull(), results = both.Pointer<float>();
        (Grid Cells, Int3 Corner)[] windows = [.. source.For(moves).Select(each => (Grid.Of(each.Grid), each.Box.Min))];
        int[] runs = RunOfEach(tiles);
        Team.For(tiles.Count, slot => TileKernels.Displace(
            windows[runs[slot]].Cells, tiles.Corners[slot] - windows[runs[slot]].Corner,
            offsets + (nint)slot * Tiles.Voxels, results + (nint)slot * Tiles.Voxels,
                (nint)tiles.Count * Tiles.Voxels));
        return (both.narrow(0, 0, 1), both.narrow(0, 1, 3));
    }

    private static int[] RunOfEach(Tiles tiles)
    {
        int[] runs = new int[tiles.Count];
        foreach (var (index, run) in tiles.Runs.Index())
            Array.Fill(runs, index, run.First, run.Count);
        return runs;
    }

    private static void Copy(Tensor grid, Tensor packed, Tiles tiles, bool toTiles)
    {
        float* values = grid.Pointer<float>(), cubes = packed.Pointer<float>();
        var (region, runs) = (tiles.Region, RunOfEach(tiles));
        Team.For((int)packed.shape[0] * tiles.Count, cube =>
        {
            var (channel, slot) = Math.DivRem(cube, tiles.Count);
            int block = tiles.Runs[runs[slot]].Block;
            var cells = new Grid(values + channel * region.Count + region.Start(block), region.Blocks[block].Size);
            Int3 corner = tiles.Corners[slot] - region.Blocks[block].Min;
            TileKernels.Copy(cells, corner, cubes + (nint)cube * Tiles.Voxels, toTiles);
        });
    }
}
