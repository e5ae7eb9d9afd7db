namespace Lnst.Formats;

/// <summary>A block of voxels. Arrays over a box are [z,y,x], x fastest.</summary>
/// <param name="Min">The first voxel.</param>
/// <param name="Size">The number of voxels along each axis.</param>
public readonly record struct Box(Int3 Min, Int3 Size)
{
    /// <summary>One past the last voxel.</summary>
    public Int3 Max => Min + Size;

    /// <summary>Whether the box has no voxel.</summary>
    public bool IsEmpty => Size.X <= 0 || Size.Y <= 0 || Size.Z <= 0;

    /// <summary>The number of voxels, or <see cref="long.MaxValue"/> if there are more.</summary>
    public long Count => IsEmpty ? 0 : long.CreateSaturating((Int128)((long)Size.X * Size.Y) * Size.Z);

    /// <summary>The voxels from <paramref name="min"/> up to, but without, <paramref name="max"/>.</summary>
    public static Box Between(Int3 min, Int3 max) => new(min, Int3.Max(max - min, default));

    /// <summary>The smallest box that holds both. An empty box adds nothing.</summary>
    public Box Union(Box other) =>
        IsEmpty ? other : other.IsEmpty ? this : Between(Int3.Min(Min, other.Min), Int3.Max(Max, other.Max));

    /// <summary>The smallest box that holds them all.</summary>
    internal static Box Round(IEnumerable<Box> boxes) => boxes.Aggregate(default(Box), (all, box) => all.Union(box));

    /// <summary>The voxels in both.</summary>
    public Box Intersect(Box other) => Between(Int3.Max(Min, other.Min), Int3.Min(Max, other.Max));

    /// <summary>Adds voxels on all six sides. An empty box stays empty.</summary>
    public Box Grow(int cells) => IsEmpty ? this : Between(Min - new Int3(cells), Max + new Int3(cells));

    /// <summary>The same size, moved.</summary>
    public Box Shift(Int3 offset) => new(Min + offset, Size);

    /// <summary>Whether the voxel is in the box.</summary>
    public bool Contains(Int3 cell) =>
        cell.X >= Min.X && cell.Y >= Min.Y && cell.Z >= Min.Z
        && cell.X - Min.X < Size.X && cell.Y - Min.Y < Size.Y && cell.Z - Min.Z < Size.Z;

    /// <summary>Whether every voxel of the other box is in this one.</summary>
    public bool Contains(Box other) => other.IsEmpty || Intersect(other) == other;

    /// <summary>Where a voxel of the box is in an array over it.</summary>
    public int IndexOf(int x, int y, int z) => (((z - Min.Z) * Size.Y) + y - Min.Y) * Size.X + x - Min.X;

    /// <summary>The whole tiles of a <see cref="Region"/> that the box touches.</summary>
    internal IEnumerable<Box> Tiles()
    {
        const int Side = Region.TileSide;
        for (int z = Min.Z & -Side; z < Max.Z; z += Side)
        {
            for (int y = Min.Y & -Side; y < Max.Y; y += Side)
            {
                for (int x = Min.X & -Side; x < Max.X; x += Side)
                    yield return new Box(new Int3(x, y, z), new Int3(Side));
            }
        }
    }

    /// <summary>The voxel at a place in an array over the box.</summary>
    internal Int3 VoxelAt(int index) =>
        Min + new Int3(index % Size.X, index / Size.X % Size.Y, index / Size.X / Size.Y);
}
