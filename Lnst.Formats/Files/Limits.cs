namespace Lnst.Formats;

/// <summary>The sizes beyond which a file is refused. They are listed in docs/reference/formats.md.</summary>
internal static class Limits
{
    /// <summary>Voxels in one frame's region, about 812 cubed. Three floats for each still fit one array.</summary>
    public const long MostVoxels = 1L << 29;

    /// <summary>A larger dense box must be filled to at least one part in <see cref="Sparseness"/>.</summary>
    public const long SparseVoxels = 1L << 25;

    public const int Sparseness = 2000;

    public const int Points = 1 << 28;
    public const int Components = 4096;
    public const int Nesting = 64;
    public const long Pixels = 1L << 27;

    /// <summary>Deflate cannot expand its input by more than this.</summary>
    public const int DeflateRatio = 1032;

    /// <summary>The length of an array with three floats for each voxel is safe to compute afterwards.</summary>
    public static int CheckVoxels(Region region)
    {
        long count = region.Count;
        if (count > MostVoxels || (count > 1 << 20 && count * 16 > GC.GetGCMemoryInfo().TotalAvailableMemoryBytes))
        {
            string size = region.IsBox ? $"{region.Bounds.Size} voxels" : $"{count} voxels near the smoke";
            throw new InvalidDataException(
                $"a grid of {size} is too large: the limit is {MostVoxels} voxels, and 16 bytes of memory for "
                + "each. Crop the volume or resample it to larger voxels.");
        }
        return (int)count;
    }

    /// <summary>Refuses to make one block of a VDB's leaves and tiles, given a box within each.</summary>
    public static void CheckSparseness(IReadOnlyList<Box> occupied)
    {
        Box bounds = Box.Round(occupied);
        if (bounds.Count > SparseVoxels
            && bounds.Count / Sparseness > occupied.Sum(box => (double)Math.Max(box.Count, Region.TileVoxels)))
        {
            throw new InvalidDataException(
                $"its few voxels are spread over {bounds.Size} voxels, too sparse to process as one block. "
                + "Remove the stray voxels, or save each plume as its own sequence.");
        }
    }

    public static int CheckPoints(long count) => count is >= 0 and <= Points
        ? (int)count
        : throw new InvalidDataException($"it claims {count} points, and the limit is {Points}.");

    public static int CheckComponents(long count) => count is >= 1 and <= Components
        ? (int)count
        : throw new InvalidDataException($"an attribute claims {count} components; 1 to {Components} are allowed.");

    /// <summary>Refuses a header's claim before anything is allocated for it.</summary>
    public static int CheckCount(long count, long bytesEach, long available, string what)
    {
        if (count < 0 || (Int128)count * bytesEach > available)
        {
            throw new InvalidDataException(
                $"it claims {count} {what}, more than the file can hold, so it is truncated or damaged. "
                + "Write or copy it again.");
        }
        return count <= Array.MaxLength
            ? (int)count
            : throw new InvalidDataException($"it has {count} {what} in one array; the limit is {Array.MaxLength}.");
    }
}
