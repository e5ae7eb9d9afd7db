using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Lnst.Formats;

/// <summary>Reads the leaves and tiles of a scalar tree that have positive values.</summary>
internal static class VdbDensity
{
    public static Patches Read(VdbTree tree, bool levelSet)
    {
        // A level set becomes fog that rises from 0 at the surface to 1 at the inner edge of its narrow band.
        float band = Math.Abs(tree.Background[0]) is > 0 and var width ? width : 1;
        var density = new Patches(1);
        void Clean(Span<float> values)
        {
            density.NonFinite += Voxels.ZeroNonFinite(values);
            for (int i = 0; levelSet && i < values.Length; i++)
                values[i] = Math.Clamp(-values[i] / band, 0, 1);
            density.HadNegatives |= Voxels.ZeroNegative(values);
        }

        tree.Tiles.ForEach(tile => Clean(tile.Value));
        foreach (VdbTree.Tile tile in tree.Tiles.Where(tile => tile.Value[0] != 0))
        {
            density.Add(tile.Box, tile.Value);
            density.Occupied.Add(tile.Box);
        }

        float[] values = new float[VdbTree.LeafSlots];
        tree.ReadLeaves((leaf, stored) =>
        {
            Transpose(stored, leaf.Active, keepInactive: levelSet, values);
            Clean(values);
            if (NonZeroBounds(values) is not { IsEmpty: false } occupied)
                return;
            Memory<float> kept = density.Take(values.Length);
            values.CopyTo(kept);
            density.Add(leaf.Box, kept);
            density.Occupied.Add(occupied.Shift(leaf.Origin));
        });
        return density;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Transpose(ReadOnlySpan<float> stored, NodeMask active, bool keepInactive, float[] values)
    {
        for (int slot = 0; slot < values.Length; slot++)
            values[NodeMask.LeafIndex(slot)] = keepInactive || active[slot] ? stored[slot] : 0;
    }

    /// <summary>Within a leaf's [z,y,x] values. A row is one vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Box NonZeroBounds(ReadOnlySpan<float> values)
    {
        uint xs = 0, ys = 0, zs = 0;
        for (int row = 0; row < 64; row++)
        {
            Vector256<float> positive = Vector256.GreaterThan(Vector256.Create(values[(8 * row)..]), default);
            uint set = positive.ExtractMostSignificantBits();
            uint any = set == 0 ? 0u : 1u;
            (xs, ys, zs) = (xs | set, ys | any << (row & 7), zs | any << (row >> 3));
        }
        static int Low(uint bits) => BitOperations.TrailingZeroCount(bits);
        static int End(uint bits) => BitOperations.Log2(bits) + 1;
        return xs == 0 ? default : Box.Between(new(Low(xs), Low(ys), Low(zs)), new(End(xs), End(ys), End(zs)));
    }
}
