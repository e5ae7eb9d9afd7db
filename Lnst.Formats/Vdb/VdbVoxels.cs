using System.Runtime.CompilerServices;

namespace Lnst.Formats;

/// <summary>Reads the active values of a tree, whatever their sign and however many their components.</summary>
internal static class VdbVoxels
{
    /// <summary>The values over a region, and which of them are active.</summary>
    public static Voxels Over(VdbTree tree, Region region, Func<int, Memory<float>>? allocate)
    {
        int components = tree.Background.Length;
        Voxels voxels = Voxels.Zeros(region, components, allocate) with { Known = new bool[region.Count] };
        foreach (VdbTree.Tile tile in tree.Tiles)
        {
            foreach (int block in region.Touching(tile.Box))
            {
                Box box = region.Blocks[block];
                Voxels.Fill(voxels.KnownIn(block), box, tile.Box, true);
                for (int component = 0; component < components; component++)
                    Voxels.Fill(voxels.Block(block, component), box, tile.Box, tile.Value[component]);
            }
        }
        tree.ReadLeaves(
            (leaf, values) =>
            {
                foreach (int block in region.Touching(leaf.Box))
                    Scatter(leaf, values, region.Blocks[block], (int)region.Start(block), voxels.Values, voxels.Known);
            },
            region.Bounds);
        return voxels with
        {
            Known = voxels.Known.Contains(false) ? voxels.Known : null,
            NonFinite = Voxels.ZeroNonFinite(voxels.Values),
        };
    }

    /// <summary>The leaves and tiles that touch a box.</summary>
    public static GridPatches Touching(VdbTree tree, Box box)
    {
        var patches = new GridPatches(tree.Background.Length);
        foreach (VdbTree.Tile tile in tree.Tiles.Where(tile => !tile.Box.Intersect(box).IsEmpty))
        {
            patches.NonFinite += Voxels.ZeroNonFinite(tile.Value) * tile.Box.Intersect(box).Count;
            patches.Add(tile.Box, tile.Value);
        }
        tree.ReadLeaves(
            (leaf, values) =>
            {
                Memory<float> planes = patches.Take(values.Length);
                bool[] known = new bool[VdbTree.LeafSlots];
                planes.Span.Clear();
                Scatter(leaf, values, leaf.Box, 0, planes.Span, known);
                patches.NonFinite += Voxels.ZeroNonFinite(planes.Span);
                patches.Add(leaf.Box, planes, known);
            },
            box);
        return patches;
    }

    /// <summary>Copies a leaf's active values into a block that starts somewhere in each plane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Scatter(
        VdbTree.Leaf leaf, ReadOnlySpan<float> values, Box block, int start, Span<float> planes, bool[] known)
    {
        Box part = leaf.Box.Intersect(block);
        int components = values.Length / VdbTree.LeafSlots;
        for (int z = part.Min.Z; z < part.Min.Z + part.Size.Z; z++)
        {
            for (int y = part.Min.Y; y < part.Min.Y + part.Size.Y; y++)
            {
                int at = start + block.IndexOf(part.Min.X, y, z), slot = (part.Min.X & 7) << 6 | (y & 7) << 3 | z & 7;
                for (int end = at + part.Size.X; at < end; at++, slot += 64)
                {
                    if (!leaf.Active[slot])
                        continue;
                    known[at] = true;
                    for (int component = 0; component < components; component++)
                        planes[component * known.Length + at] = values[slot * components + component];
                }
            }
        }
    }
}
