using System.Runtime.CompilerServices;

namespace Lnst.Formats;

/// <summary>Covers scattered boxes with a few blocks, by halving their bounds for as long as that pays.</summary>
internal static class BlockClustering
{
    private const int Side = Region.TileSide;

    /// <summary>A block costs its voxels, those of a rim that it shares with its neighbours, and this many.</summary>
    private const int Overhead = 20_000;

    private const int Rim = 2;

    /// <summary>One block is quicker by voxel than several, which must be this many times cheaper to be used.</summary>
    private const int LeastGain = 4;

    /// <summary>Boxes with more tiles than this are not sparse enough for any memory.</summary>
    private const long MostTiles = 1 << 23;

    /// <summary>Neighbours in space are mostly neighbours in the result.</summary>
    public static Box[] Blocks(Box[] boxes)
    {
        Box bounds = Box.Round(boxes);
        long budget = bounds.Count / LeastGain, covered = 0;
        if (budget <= Overhead)
            return [bounds];

        // Blocks cost at least the voxels that they must cover, so giving up early does not change the result.
        var tiles = new HashSet<Int3>();
        foreach (Box box in boxes.Where(box => !box.IsEmpty))
        {
            if (box.Count >= budget || Region.TilesOf(box).Count > MostTiles)
                return [bounds];
            covered += Add(Region.TilesOf(box), bounds, tiles);
            if (covered >= budget || tiles.Count > MostTiles)
                return [bounds];
        }
        var blocks = new List<Box>();
        return Split(tiles.ToArray(), bounds, blocks) < budget ? [.. blocks] : [bounds];
    }

    /// <summary>Adds a range of tiles, and returns how many voxels of the bounds the new ones have.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static long Add(Box range, Box bounds, HashSet<Int3> tiles)
    {
        long voxels = 0;
        for (int z = range.Min.Z; z < range.Max.Z; z++)
        {
            for (int y = range.Min.Y; y < range.Max.Y; y++)
            {
                for (int x = range.Min.X; x < range.Max.X; x++)
                {
                    if (tiles.Add(new Int3(x, y, z)))
                        voxels += new Box(new Int3(x, y, z) * Side, new Int3(Side)).Intersect(bounds).Count;
                }
            }
        }
        return voxels;
    }

    /// <summary>Adds the cheaper of the tiles' one block and their two halves' blocks, and returns its cost.</summary>
    private static double Split(Span<Int3> tiles, Box bounds, List<Box> blocks)
    {
        var (least, most) = (tiles[0], tiles[0]);
        foreach (Int3 tile in tiles)
            (least, most) = (Int3.Min(least, tile), Int3.Max(most, tile));
        Box range = Box.Between(least, most + new Int3(1));
        Box whole = new Box(range.Min * Side, range.Size * Side).Intersect(bounds);
        double cost = (double)whole.Grow(Rim).Intersect(bounds).Count + Overhead;
        int first = blocks.Count;
        if (tiles.Length < range.Count && whole.Count > Overhead)
        {
            int axis = ((int[])[2, 1, 0]).MaxBy(each => range.Size[each]), low = 0;
            for (int i = 0; i < tiles.Length; i++)
            {
                if (tiles[i][axis] < least[axis] + range.Size[axis] / 2)
                    (tiles[i], tiles[low], low) = (tiles[low], tiles[i], low + 1);
            }
            double halves = Split(tiles[..low], bounds, blocks) + Split(tiles[low..], bounds, blocks);
            if (halves < cost)
                return halves;
        }
        blocks.RemoveRange(first, blocks.Count - first);
        blocks.Add(whole);
        return cost;
    }
}
