using System.Runtime.CompilerServices;
using Lnst.Nodes.Operators.Fused;

namespace Lnst.Nodes.Operators;

/// <summary>Particles sorted by the blocks of a region. Within a block they keep their order.</summary>
internal sealed class Buckets : TensorValue
{
    /// <summary>The particles of a cube with 16 voxels to a side share one search for blocks.</summary>
    private const int Shift = 4;

    private readonly long[] starts;

    /// <param name="positions">[3,N] xyz, in voxels.</param>
    /// <param name="region">The blocks.</param>
    /// <param name="reach">
    /// A particle goes to every block that is within so many voxels of it. One that is beyond the region's bounds
    /// counts as at the nearest voxel inside. With a reach of 0 it is therefore in one block, or in none.
    /// </param>
    public Buckets(Tensor positions, Region region, int reach)
    {
        using var scope = NewDisposeScope();
        List<int>[] members = [.. region.Blocks.Select(_ => new List<int>())];
        Sort(positions.Download<float>(), region, reach, members);
        starts = new long[members.Length + 1];
        for (int block = 0; block < members.Length; block++)
            starts[block + 1] = starts[block] + members[block].Count;
        Tensor order = empty(starts[^1], int32, CPU);
        for (int block = 0; block < members.Length; block++)
            members[block].CopyTo(order.Span<int>()[(int)starts[block]..]);
        Order = Keep(order.to(int64, positions.device));
    }

    /// <summary>[M]: the particles' indices, block after block.</summary>
    public Tensor Order { get; }

    /// <summary>A block's part of [...,M] values in that order.</summary>
    public Tensor Of(Tensor sorted, int block) => sorted.narrow(-1, starts[block], starts[block + 1] - starts[block]);

    /// <summary>[...,M]: the [...,members] values of each block. All else that `make` creates is freed.</summary>
    public Tensor Join(Func<int, Tensor> make) => cat([.. Enumerable.Range(0, starts.Length - 1).Select(block =>
    {
        using var scope = NewDisposeScope();
        return make(block).MoveToOuterDisposeScope();
    })], -1);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Sort(ReadOnlySpan<float> positions, Region region, int reach, List<int>[] members)
    {
        var (count, first, last) = (positions.Length / 3, region.Bounds.Min, region.Bounds.Max - new Int3(1));
        var known = new Dictionary<Int3, (int Block, Box Reach)[]>();
        (int Block, Box Reach)[] Search(Int3 cube) =>
            [.. region.Touching(new Box(cube * (1 << Shift), new Int3(1 << Shift)).Grow(reach))
                .Select(block => (block, region.Blocks[block].Grow(reach)))];
        (Int3 Cube, (int Block, Box Reach)[] Blocks) recent = (new Int3(int.MinValue), []);
        for (int i = 0; i < count; i++)
        {
            int x = Math.Clamp(Grid.Split(positions[i], out _), first.X, last.X);
            int y = Math.Clamp(Grid.Split(positions[count + i], out _), first.Y, last.Y);
            int z = Math.Clamp(Grid.Split(positions[2 * count + i], out _), first.Z, last.Z);
            var cube = new Int3(x >> Shift, y >> Shift, z >> Shift);
            if (cube != recent.Cube)
                recent = (cube, known.TryGetValue(cube, out var blocks) ? blocks : known[cube] = Search(cube));
            foreach (var (block, box) in recent.Blocks)
            {
                if (box.Contains(new Int3(x, y, z)))
                    members[block].Add(i);
            }
        }
    }
}
