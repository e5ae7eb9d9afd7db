namespace Lnst.Nodes;

/// <summary>
/// The cubes of 8 x 8 x 8 voxels that hold a fluid. The others are absent, and cost nothing. A tiled tensor is
/// [channels,tiles,z,y,x], with the tiles in the order of <see cref="Corners"/>.
/// </summary>
/// <remarks>Corners are multiples of 8, so that a voxel has the same place in its tile in every frame.</remarks>
internal sealed class Tiles
{
    public const int Side = Region.TileSide;
    public const int Voxels = Side * Side * Side;

    /// <summary>
    /// A tile is kept if there is fluid this many voxels from it, so that the fluid has room to move.
    /// </summary>
    public const int Margin = 2;

    /// <summary>Thinner smoke than this, relative to thick smoke, does not show.</summary>
    private const float Trace = 3e-3f;

    private readonly Lazy<Dictionary<Int3, int>> slots;
    private readonly Lazy<int[][]>[] layers;
    private readonly Lazy<int[]> neighbours;
    private readonly Lazy<Run[]> runs;

    /// <param name="region">The voxels of the grids that are packed and unpacked. Tiles may reach past its
    /// bounds.</param>
    /// <param name="corners">The tiles, block after block.</param>
    /// <param name="device">Where tiled tensors are.</param>
    public Tiles(Region region, Int3[] corners, Device device)
    {
        (Region, Corners, Device) = (region, corners, device);
        Bounds = Corners.Aggregate(default(Box), (all, corner) => all.Union(new Box(corner, new Int3(Side))))
            .Intersect(region.Bounds);
        slots = new(() => Corners.Index().ToDictionary(tile => TileOf(tile.Item), tile => tile.Index));
        layers = [.. Enumerable.Range(0, 3).Select(axis => new Lazy<int[][]>(() => [.. Enumerable.Range(0, Count)
            .GroupBy(slot => Corners[slot][axis]).OrderBy(layer => layer.Key).Select(layer => layer.ToArray())]))];
        neighbours = new(() => [.. Corners.SelectMany(corner => Steps.Select(step => SlotAt(corner + step * Side)))]);
        runs = new(() => [.. Enumerable.Range(0, Count)
            .GroupBy(slot => region.Touching(new Box(Corners[slot], new Int3(Side)))[0])
            .Select(block => new Run(block.Key, block.First(), block.Count()))]);
    }

    /// <summary>From a tile to each of the 26 that touch it, in tiles.</summary>
    public static IReadOnlyList<Int3> Steps { get; } =
        [.. Enumerable.Range(0, 27).Where(i => i != 13).Select(i => new Int3(i % 3 - 1, i / 3 % 3 - 1, i / 9 - 1))];

    public Region Region { get; }

    /// <summary>The voxels of the region's bounds that lie round the tiles.</summary>
    public Box Bounds { get; }

    /// <summary>Each tile's first voxel.</summary>
    public Int3[] Corners { get; }

    public int Count => Corners.Length;

    public Device Device { get; }

    /// <summary>The tiles of each block that has any.</summary>
    public IReadOnlyList<Run> Runs => runs.Value;

    /// <summary>
    /// The tiles within a margin of where a density is more than a trace. There is always at least one.
    /// </summary>
    public static Tiles Round(Tensor density, Region region, Space space, int margin = Margin)
    {
        var corners = new List<Int3>();
        foreach (Box range in region.Blocks.Select(RangeOf))
        {
            using var scope = NewDisposeScope();
            Tensor padded = region.Window(density, new Box(range.Min * Side, range.Size * Side).Grow(margin));
            Tensor Largest(Tensor grid, int dim) => grid.unfold(dim, Side + 2 * margin, Side).amax([-1]);
            corners.AddRange(
                Among(range, Enumerable.Range(0, 3).Aggregate(padded, Largest).gt(Trace * space.DensityUnit)));
        }

        return new Tiles(region, corners is [] ? [TileOf(region.Blocks[0].Min) * Side] : [.. corners], density.device);
    }

    /// <summary>The corners of the tiles that a [z,y,x] mask over a range of them chooses.</summary>
    public static IEnumerable<Int3> Among(Box range, Tensor present) => present.nonzero().Download<long>().ToArray()
        .Chunk(3).Select(at => (range.Min + new Int3((int)at[2], (int)at[1], (int)at[0])) * Side);

    /// <summary>The tiles that touch a box, counted in tiles.</summary>
    public static Box RangeOf(Box box) => Box.Between(TileOf(box.Min), TileOf(box.Max + new Int3(Side - 1)));

    public static Int3 TileOf(Int3 voxel) => new(voxel.X >> 3, voxel.Y >> 3, voxel.Z >> 3);

    /// <summary>The index of the tile that holds a voxel, or -1 where it is absent.</summary>
    public int SlotAt(Int3 voxel) => slots.Value.TryGetValue(TileOf(voxel), out int slot) ? slot : -1;

    /// <summary>The tiles' indices in groups that share their place along an axis, lowest first.</summary>
    public int[][] Layers(int axis) => layers[axis].Value;

    /// <summary>The index of the tile at each of the <see cref="Steps"/> from a given one, or -1.</summary>
    public ReadOnlySpan<int> Neighbours(int slot) => neighbours.Value.AsSpan(26 * slot, 26);

    public long[] Shape(long channels) => [channels, Count, Side, Side, Side];

    /// <summary>[3,tiles] int64: where the tiles are in a range of them, counted in tiles from its corner.</summary>
    public Tensor PlacesIn(Box range) => Layout.Upload<long>(
        [.. Enumerable.Range(0, 3).SelectMany(axis => Corners.Select(at => (long)(TileOf(at) - range.Min)[axis]))],
        Device, 3, Count);

    /// <summary>[3,tiles,z,y,x]: the voxels' centres.</summary>
    public Tensor Centres() => PlacesIn(default).mul_(Side).view(3, -1, 1, 1, 1)
        + new Box(default, new Int3(Side)).Centres(arange(Voxels, int64, Device)).view(3, 1, Side, Side, Side);

    /// <summary>Consecutive tiles that lie in one block of the region.</summary>
    public readonly record struct Run(int Block, int First, int Count)
    {
        /// <summary>Their part of a [channels,tiles,...] tensor.</summary>
        public Tensor Of(Tensor tiled) => tiled.narrow(1, First, Count);
    }
}
