namespace Lnst.Nodes.Operators.Fused;

/// <summary>
/// The transfers as SIMD kernels on the CPU. They are fastest when neighbours in space are so in memory.
/// </summary>
/// <remarks>
/// In a splat each tile sums its own voxels, and in a gather its own particles, always in the pencils' order. So no two
/// threads write to one place, and the bits depend neither on the tiles nor on the number of threads.
/// </remarks>
internal sealed unsafe class FusedSplatter(Tensor positions, Box box) : Splatter(positions, box)
{
    private const int TileRows = 32;
    private const int LeastTileLayers = 12;

    private readonly Lock gate = new();
    private Pencils? pencils;

    public override Tensor Splat(
        Tensor? values, float radius, Tensor? factor = null, Tensor? offset = null, bool rectify = false)
    {
        Tensor result = empty(Box.Shape());
        float* voxels = result.Pointer<float>(), amounts = values.FloatsOrNull(), factors = factor.FloatsOrNull();
        float* offsets = offset.FloatsOrNull();
        var (sweeps, tiles) = Plan(radius, first: 0);
        Team.For(tiles.Length, tile =>
        {
            for (int i = 0; i < sweeps.Length; i++)
            {
                bool isLast = i == sweeps.Length - 1;
                sweeps[i].Splat(tiles[tile], amounts, voxels, factors, i == 0 ? offsets : voxels, rectify && isLast);
            }
        });
        return result;
    }

    public override Tensor Gather(
        Tensor grid, float radius, Tensor? factor = null, Tensor? gate = null, Tensor? shift = null)
    {
        Tensor result = zeros(Positions.shape[1]);
        var grids = new Operands(grid.FloatsOrNull(), factor.FloatsOrNull(), gate.FloatsOrNull());
        Gather(new Collect(result.Pointer<float>()), radius, grids, shift?.item<float>() ?? 0);
        return result;
    }

    public override Tensor Slope(Tensor grid, float radius)
    {
        Tensor result = zeros(Positions.shape);
        var slope = new CollectSlope(result.Pointer<float>(), (nint)Positions.shape[1], radius);
        Gather(slope, radius, new Operands(grid.FloatsOrNull(), null, null), 0);
        return result;
    }

    private void Gather<T>(T transfer, float radius, Operands grids, float shift)
        where T : struct, ITransfer
    {
        var (sweeps, tiles) = Plan(radius, first: -3);
        foreach (Sweep sweep in sweeps)
            Team.For(tiles.Length, tile => sweep.Gather(tiles[tile], transfer, grids, shift));
    }

    /// <summary>A sweep for each block that the support needs, and tiles from a first row and layer on.</summary>
    private (Sweep[] Sweeps, Tile[] Tiles) Plan(float radius, int first)
    {
        int reach = Math.Max(2, (int)MathF.Ceiling(radius));
        var points = new Points(Positions, Box);
        Pencils sorted;
        lock (gate)
        {
            using var scope = new SharedScope();
            sorted = pencils = pencils?.Reach >= reach ? pencils : Hold(new Pencils(points, Box.Size, reach));
        }

        int blocks = (reach + 1) / 2;
        var sweeps = new Sweep[blocks * blocks * blocks];
        for (int i = 0; i < sweeps.Length; i++)
        {
            Int3 shift = new Int3(i % blocks, i / blocks % blocks, i / blocks / blocks) * 4 + new Int3(1 - reach);
            sweeps[i] = new Sweep(sorted, Box.Size, radius, shift);
        }

        // Every cut repeats three rows or layers, so layers are cut only to keep more threads busy.
        var (rows, layers) = (Box.Size.Y - first, Box.Size.Z - first);
        int bands = (rows + TileRows - 1) / TileRows;
        int slabs = Math.Clamp((4 * Team.Threads - 4) / bands + 1, 1, Math.Max(1, layers / LeastTileLayers));
        var tiles = new Tile[bands * slabs];
        for (int i = 0; i < tiles.Length; i++)
        {
            var (band, slab) = Math.DivRem(i, slabs);
            tiles[i] = new Tile(first + rows * band / bands, first + rows * (band + 1) / bands,
                first + layers * slab / slabs, first + layers * (slab + 1) / slabs);
        }

        return (sweeps, tiles);
    }
}
