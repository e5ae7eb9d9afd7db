using System.Runtime.CompilerServices;

namespace Lnst.Formats;

/// <summary>Makes a scalar tree dense, after finding out how large it would be.</summary>
internal static class VdbDensity
{
    public static Voxels Read(VdbTree tree, bool levelSet, Func<Box, Box> crop, Func<int, Memory<float>>? allocate)
    {
        // A level set becomes fog that rises from 0 at the surface to 1 at the inner edge of its narrow band.
        float band = Math.Abs(tree.Background[0]) is > 0 and var width ? width : 1;
        long nonFinite = 0, occupied = 0;
        bool negatives = false;
        void Clean(Span<float> values)
        {
            nonFinite += Voxels.ZeroNonFinite(values);
            for (int i = 0; levelSet && i < values.Length; i++)
                values[i] = Math.Clamp(-values[i] / band, 0, 1);
            negatives |= Voxels.ZeroNegative(values);
        }

        Box bounds = default;
        tree.Tiles.ForEach(tile => Clean(tile.Value));
        List<VdbTree.Tile> tiles = tree.Tiles.FindAll(tile => tile.Value[0] != 0);
        foreach (VdbTree.Tile tile in tiles)
            (bounds, occupied) = (bounds.Union(tile.Box), occupied + tile.Box.Count);

        var leaves = new List<(Box Box, float[] Values)>();
        tree.ReadLeaves((leaf, stored) =>
        {
            float[] values = Transpose(stored, leaf.Active, keepInactive: levelSet);
            Clean(values);
            if (Voxels.AllZero(values))
                return;
            if (!bounds.Contains(leaf.Box))
                bounds = bounds.Union(Voxels.NonZeroBounds(values, leaf.Box));
            occupied += VdbTree.LeafSlots;
            leaves.Add((leaf.Box, values));
        });

        if (bounds.Count > Limits.SparseCells && bounds.Count / Limits.Sparseness > occupied)
        {
            throw new InvalidDataException(
                $"its few voxels are spread over {bounds.Size} cells, too sparse to process as one block. "
                + "Remove the stray voxels, or save each plume as its own sequence.");
        }
        Voxels density = Voxels.Zeros(crop(bounds), 1, allocate);
        foreach (VdbTree.Tile tile in tiles)
            Voxels.Fill(density.Values, density.Box, tile.Box, tile.Value[0]);
        foreach (var (box, values) in leaves)
            Voxels.Copy<float>(values, box, density.Values, density.Box);
        return density with { NonFinite = nonFinite, HadNegatives = negatives };
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static float[] Transpose(ReadOnlySpan<float> stored, NodeMask active, bool keepInactive)
    {
        float[] values = new float[VdbTree.LeafSlots];
        for (int slot = 0; slot < values.Length; slot++)
            values[NodeMask.LeafIndex(slot)] = keepInactive || active[slot] ? stored[slot] : 0;
        return values;
    }
}
