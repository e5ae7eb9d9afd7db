using System.Runtime.CompilerServices;

namespace Lnst.Nodes.Operators.Fused;

/// <summary>
/// The transfers as SIMD kernels on the CPU. They are fastest when neighbours in space are so in memory.
/// </summary>
internal sealed unsafe class FusedSplatter(Tensor positions, Box box, Team team) : Splatter(positions, box)
{
    private readonly Lock gate = new();
    private Tiles? tiles;

    /// <summary>
    /// Particles are grouped in tiles of y and z. Tiles two apart reach no cell in common, so the four colours of a
    /// chequerboard run one after the other, without locks and in an order that no thread count changes.
    /// </summary>
    public override Tensor Splat(Tensor? values, float radius)
    {
        Tensor result = zeros(Box.Shape());
        var grid = new Grid(result.Pointer<float>(), Box.Size);
        var points = new Points(Positions, Box);
        var deposit = new Deposit(values is null ? null : values.contiguous().Pointer<float>());
        var (order, starts, across, _) = TilesFor(radius);
        int* sorted = order.Pointer<int>();
        for (int colour = 0; colour < 4; colour++)
        {
            int[] chosen = [.. Enumerable.Range(0, starts.Length - 1)
                .Where(tile => tile % across % 2 + tile / across % 2 * 2 == colour && starts[tile] < starts[tile + 1])];
            team.For(chosen.Length, i =>
                Stencil.Walk(deposit, grid, points, radius, sorted, starts[chosen[i]], starts[chosen[i] + 1]));
        }

        return result;
    }

    public override Tensor Gather(Tensor grid, float radius)
    {
        Tensor result = empty(Positions.shape[1]);
        ForEachParticle(new Collect(result.Pointer<float>()), grid, radius);
        return result;
    }

    public override Tensor Slope(Tensor grid, float radius)
    {
        Tensor result = empty(Positions.shape);
        ForEachParticle(new CollectSlope(result.Pointer<float>(), (nint)Positions.shape[1], radius), grid, radius);
        return result;
    }

    private void ForEachParticle<T>(T transfer, Tensor cells, float radius)
        where T : struct, ITransfer
    {
        var grid = new Grid(cells.contiguous().Pointer<float>(), Box.Size);
        var points = new Points(Positions, Box);
        team.Ranges(points.Count, (start, end) => Stencil.Walk(transfer, grid, points, radius, null, start, end));
    }

    private Tiles TilesFor(float radius)
    {
        // A tile is at least as thick as the stencil, whose rows come in pairs.
        int shift = radius <= 2 ? 3 : (int)MathF.Ceiling(MathF.Log2(2 * radius + 4));
        lock (gate)
            return tiles = tiles?.Shift == shift ? tiles : Sort(shift);
    }

    /// <summary>A stable counting sort by tile.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Tiles Sort(int shift)
    {
        var points = new Points(Positions, Box);
        var (lastY, lastZ) = (Box.Size.Y - 1, Box.Size.Z - 1);
        int across = (lastY >> shift + 1) + 1;
        int[] starts = new int[across * ((lastZ >> shift) + 1) + 1];
        int* keys = empty(points.Count, int32).Pointer<int>();
        team.Ranges(points.Count, (start, end) =>
        {
            for (int i = start; i < end; i++)
            {
                int y = Math.Clamp((int)points.Y(i), 0, lastY);
                int z = Math.Clamp((int)points.Z(i), 0, lastZ);
                keys[i] = (z >> shift) * across + (y >> shift + 1);
            }
        });

        // Neighbours mostly share a tile, so both passes move whole runs.
        var runs = new List<int>();
        for (int i = 0; i < points.Count; i++)
        {
            if (i == 0 || keys[i] != keys[i - 1])
                runs.Add(i);
        }

        runs.Add(points.Count);
        for (int run = 0; run < runs.Count - 1; run++)
            starts[keys[runs[run]] + 1] += runs[run + 1] - runs[run];
        for (int tile = 1; tile < starts.Length; tile++)
            starts[tile] += starts[tile - 1];

        Tensor order = Keep(empty(points.Count, int32));
        int* sorted = order.Pointer<int>();
        int[] next = [.. starts];
        for (int run = 0; run < runs.Count - 1; run++)
        {
            int at = next[keys[runs[run]]];
            for (int i = runs[run], end = runs[run + 1]; i < end; i++)
                sorted[at++] = i;
            next[keys[runs[run]]] = at;
        }

        return new Tiles(order, starts, across, shift);
    }

    /// <summary>
    /// Tile t holds particles Order[Starts[t]..Starts[t + 1]]. It is 2^Shift cells deep and twice as tall.
    /// </summary>
    private sealed record Tiles(Tensor Order, int[] Starts, int Across, int Shift);
}
