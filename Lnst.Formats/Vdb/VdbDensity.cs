using System.Runtime.CompilerServices;

namespace Lnst.Formats;

/// <summary>Reads the leaves and tiles of a scalar tree that have positive values.</summary>
internal static class VdbDensity
{
    public static GridPatches Read(VdbTree tree, bool levelSet)
    {
        // A level set becomes fog that rises from 0 at the surface to 1 at the inner edge of its narrow band.
        float band = Math.Abs(tree.Background[0]) is > 0 and var width ? width : 1;
        var density = new GridPatches(1);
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
            density.AddPositive(leaf.Box, values);
        });
        return density;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Transpose(ReadOnlySpan<float> stored, NodeMask active, bool keepInactive, float[] values)
    {
        for (int slot = 0; slot < values.Length; slot++)
            values[NodeMask.LeafIndex(slot)] = keepInactive || active[slot] ? stored[slot] : 0;
    }
}
