namespace Lnst.Formats;

/// <summary>
/// The voxels near a fluid, as blocks that do not overlap. An array over a region holds one block after another, each
/// as [z,y,x]. A compact fluid is a single block, so its arrays are dense ones.
/// </summary>
/// <remarks>
/// Where there are several blocks, each is made of whole tiles of 8 x 8 x 8 voxels, cut to the <see cref="Bounds"/>.
/// The tiles' corners are multiples of 8, as those of OpenVDB's leaves are.
/// </remarks>
public sealed class Region
{
    /// <summary>The voxels along a tile's side.</summary>
    public const int TileSide = 8;

    internal const int TileVoxels = TileSide * TileSide * TileSide;

    private readonly Box[] blocks;
    private readonly long[] starts;

    /// <summary>A binary heap of the bounds of ever fewer neighbouring blocks, with the root at 1.</summary>
    private readonly Box[] tree;

    /// <summary>Makes the region of one block.</summary>
    public Region(Box box)
        : this([box])
    {
    }

    private Region(Box[] blocks)
    {
        this.blocks = blocks;
        starts = new long[blocks.Length + 1];
        tree = new Box[2 * System.Numerics.BitOperations.RoundUpToPowerOf2((uint)blocks.Length)];
        for (int i = 0; i < blocks.Length; i++)
            starts[i + 1] = long.CreateSaturating((Int128)starts[i] + blocks[i].Count);
        blocks.CopyTo(tree, tree.Length / 2);
        for (int node = tree.Length / 2 - 1; node > 0; node--)
            tree[node] = tree[2 * node].Union(tree[2 * node + 1]);
    }

    /// <summary>The blocks, in the order of the arrays. There is at least one.</summary>
    public IReadOnlyList<Box> Blocks => blocks;

    /// <summary>The least box round all blocks.</summary>
    public Box Bounds => tree[1];

    /// <summary>The number of voxels.</summary>
    public long Count => starts[^1];

    /// <summary>Whether it is a single block.</summary>
    public bool IsBox => blocks.Length == 1;

    /// <summary>
    /// A region that holds some boxes, which may overlap, and has the same bounds as they have. It is one block unless
    /// several save most of the voxels. The order of the boxes does not matter.
    /// </summary>
    public static Region Round(IEnumerable<Box> boxes) => new(BlockClustering.Blocks([.. boxes]));

    /// <summary>The index of the tile that holds a voxel.</summary>
    public static Int3 TileOf(Int3 voxel) => new(voxel.X >> 3, voxel.Y >> 3, voxel.Z >> 3);

    /// <summary>The indices of the tiles that a box of voxels touches.</summary>
    public static Box TilesOf(Box box) => Box.Between(TileOf(box.Min), TileOf(box.Max + new Int3(TileSide - 1)));

    /// <summary>Where a block starts in an array.</summary>
    public long Start(int block) => starts[block];

    /// <summary>The indices of the blocks that share a voxel with a box, rising.</summary>
    public IReadOnlyList<int> Touching(Box box)
    {
        var found = new List<int>();
        void Visit(int node)
        {
            if (tree[node].Intersect(box).IsEmpty)
                return;
            if (node >= tree.Length / 2)
            {
                found.Add(node - tree.Length / 2);
                return;
            }
            Visit(2 * node);
            Visit(2 * node + 1);
        }

        Visit(1);
        return found;
    }

    /// <summary>The same space in finer voxels: so many along each axis for one of these.</summary>
    public Region Refined(Int3 factor)
    {
        Int3 Times(Int3 at) => checked(new(at.X * factor.X, at.Y * factor.Y, at.Z * factor.Z));
        return new Region([.. blocks.Select(block => new Box(Times(block.Min), Times(block.Size)))]);
    }

    /// <summary>The region of just these disjoint boxes, which need not be made of tiles.</summary>
    internal static Region Of(Box[] blocks) => new(blocks.Length > 0 ? blocks : [default]);

    /// <summary>The same blocks in other indices, where they may no longer be made of whole tiles.</summary>
    internal Region Shift(Int3 offset) =>
        offset == default ? this : new Region(Array.ConvertAll(blocks, block => block.Shift(offset)));
}
