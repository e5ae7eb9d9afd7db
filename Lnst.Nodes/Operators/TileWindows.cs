namespace Lnst.Nodes.Operators;

/// <summary>
/// A grid as <see cref="TensorOperators.Displace"/> reads it: for each run of tiles, a dense window that reaches as far
/// from their block as they do. The windows are kept until a move outgrows them.
/// </summary>
internal sealed class TileWindows : TensorValue
{
    private readonly Lock gate = new();
    private readonly Tensor grid;
    private (int Reach, (Tensor, Box)[] Windows) known = (-1, []);

    public TileWindows(Tensor grid, Tiles tiles) => (this.grid, Tiles) = (Keep(grid.contiguous()), tiles);

    public Tiles Tiles { get; }

    /// <summary>The [z,y,x] window and its box for each of <see cref="Tiles.Runs"/>.</summary>
    public (Tensor Grid, Box Box)[] For(Tensor moves)
    {
        Region region = Tiles.Region;
        if (region.IsBox)
            return [(grid, region.Bounds)];
        float furthest = MathF.Max(moves.max().item<float>(), -moves.min().item<float>());
        int reach = (float.IsFinite(furthest) ? (int)furthest + 1 : 0) / Tiles.Side * Tiles.Side + Tiles.Side;
        lock (gate)
        {
            if (known.Reach < reach)
            {
                using var scope = NewDisposeScope();
                known = (reach, [.. Tiles.Runs.Select(run => region.Near(run.Block, reach))
                    .Select(near => (Keep(region.Window(grid, near)), near))]);
            }

            return known.Windows;
        }
    }
}
