namespace Lnst.Nodes;

/// <summary>
/// The cubes of 8 x 8 x 8 voxels that hold a fluid. The others are absent, and cost nothing. A tiled tensor is
/// [channels,tiles,z,y,x], with the tiles in the order of <see cref="Corners"/>.
/// </summary>
/// <remarks>Corners are multiples of 8, so that a voxel has the same place in its tile in every frame.</remarks>
internal sealed class Tiles : TensorValue
{
    public const int Side = 8;
    public const int Voxels = Side * Side * Side;

    /// <summary>
    /// A tile is kept if there is fluid this many voxels from it, so that the fluid has room to move.
    /// </summary>
    private const int Margin = 2;

    /// <summary>Thinner smoke than this, relative to thick smoke, does not show.</summary>
    private const float Trace = 3e-3f;

    private readonly int[] slots;
    private readonly Lazy<int[][]>[] layers;
    private readonly Lazy<int[]> neighbours;

    /// <param name="box">The voxels of the dense grids that are packed and unpacked. Tiles may reach past it.</param>
    /// <param name="present">[z,y,x] over the <see cref="Range"/>: which tiles there are.</param>
    public Tiles(Box box, Tensor present)
    {
        (Box, Range) = (box, RangeOf(box));
        Places = Keep(present.reshape(-1).nonzero().view(-1));
        long[] places = Places.Download<long>().ToArray();
        var (width, height, _) = Range.Size;
        Corners = [.. places.Select(at =>
            (Range.Min + new Int3((int)(at % width), (int)(at / width % height), (int)(at / width / height))) * Side)];
        slots = new int[Range.Count];
        Array.Fill(slots, -1);
        foreach (var (slot, place) in places.Index())
            slots[place] = slot;
        Bounds = Corners.Aggregate(default(Box), (all, corner) => all.Union(new Box(corner, new Int3(Side))))
            .Intersect(box);
        layers = [.. Enumerable.Range(0, 3).Select(axis => new Lazy<int[][]>(() => [.. Enumerable.Range(0, Count)
            .GroupBy(slot => Corners[slot][axis]).OrderBy(layer => layer.Key).Select(layer => layer.ToArray())]))];
        neighbours = new(() => [.. Corners.SelectMany(corner => Steps.Select(step => SlotAt(corner + step * Side)))]);
    }

    /// <summary>From a tile to each of the 26 that touch it, in tiles.</summary>
    public static IReadOnlyList<Int3> Steps { get; } =
        [.. Enumerable.Range(0, 27).Where(i => i != 13).Select(i => new Int3(i % 3 - 1, i / 3 % 3 - 1, i / 9 - 1))];

    public Box Box { get; }

    /// <summary>The tiles that touch the box, counted in tiles.</summary>
    public Box Range { get; }

    /// <summary>The voxels of the box that lie round the tiles.</summary>
    public Box Bounds { get; }

    /// <summary>Each tile's first voxel.</summary>
    public Int3[] Corners { get; }

    /// <summary>[tiles] int64: each tile's flat index in the <see cref="Range"/>.</summary>
    public Tensor Places { get; }

    public int Count => Corners.Length;

    public Device Device => Places.device;

    /// <summary>The voxels of all tiles of the <see cref="Range"/>.</summary>
    public Box Padded => new(Range.Min * Side, Range.Size * Side);

    /// <summary>
    /// The tiles within a few voxels of where a [z,y,x] density is more than a trace. There is always at least one.
    /// </summary>
    public static Tiles Round(Tensor density, Box box, Space space)
    {
        Box range = RangeOf(box);
        Tensor padded = box.Recrop(density, new Box(range.Min * Side, range.Size * Side));
        Tensor present = Enumerable.Range(0, 3).Aggregate(padded, Largest).gt(Trace * space.DensityUnit);
        present.view(-1).narrow(0, 0, 1).logical_or_(present.any().logical_not());
        return new Tiles(box, present);
    }

    public static Box RangeOf(Box box) => Box.Between(TileOf(box.Min), TileOf(box.Max + new Int3(Side - 1)));

    /// <summary>The index of the tile that holds a voxel, or -1 where it is absent.</summary>
    public int SlotAt(Int3 voxel) => TileOf(voxel) is var tile && Range.Contains(tile)
        ? slots[Range.IndexOf(tile.X, tile.Y, tile.Z)]
        : -1;

    /// <summary>The tiles' indices in groups that share their place along an axis, lowest first.</summary>
    public int[][] Layers(int axis) => layers[axis].Value;

    /// <summary>The index of the tile at each of the <see cref="Steps"/> from a given one, or -1.</summary>
    public ReadOnlySpan<int> Neighbours(int slot) => neighbours.Value.AsSpan(26 * slot, 26);

    public long[] Shape(long channels) => [channels, Count, Side, Side, Side];

    /// <summary>[3,tiles,z,y,x]: the voxels' centres.</summary>
    public Tensor Centres() => Range.Centres(Places).sub_(0.5f).mul_(Side).view(3, -1, 1, 1, 1)
        + new Box(default, new Int3(Side)).Centres(arange(Voxels, int64, Device)).view(3, 1, Side, Side, Side);

    private static Int3 TileOf(Int3 voxel) => new(voxel.X >> 3, voxel.Y >> 3, voxel.Z >> 3);

    /// <summary>Along one dimension: the greatest value in each tile and its margins.</summary>
    private static Tensor Largest(Tensor grid, int dim) =>
        F.pad(grid, [.. new long[2 * (2 - dim)], Margin, Margin]).unfold(dim, Side + 2 * Margin, Side).amax([-1]);
}
