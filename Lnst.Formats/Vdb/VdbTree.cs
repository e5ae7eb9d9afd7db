namespace Lnst.Formats;

/// <summary>
/// A 5-4-3 tree as it is read: a root of 4096-voxel nodes, which hold 128-voxel nodes, which hold 8-voxel leaves. The
/// whole topology comes first, and then the leaves' values in the same order.
/// </summary>
internal sealed class VdbTree
{
    public const int LeafSlots = 512;

    private readonly ByteReader reader;
    private readonly VdbEncoding encoding;
    private readonly VdbValueReader values;
    private readonly int components;
    private readonly bool keepInterior;

    /// <summary>Reads the topology. <paramref name="keepInterior"/> keeps a level set's inactive inner tiles.</summary>
    public VdbTree(ByteReader reader, VdbEncoding encoding, bool keepInterior = false)
    {
        (this.reader, this.encoding, this.keepInterior) = (reader, encoding, keepInterior);
        components = encoding.Value.Components;
        if (components == 0)
            throw new InvalidDataException($"grids of type {encoding.TreeType} are not read. Convert it to float.");
        values = new VdbValueReader(reader, encoding);
        if (reader.Int32() != 1)
            throw new InvalidDataException("it is damaged: a grid does not start as a tree does.");
        values.Background = values.ReadOne();
        int tiles = reader.Claim(reader.Int32(), 14, "tiles"), nodes = reader.Claim(reader.Int32(), 8192, "nodes");
        for (int i = 0; i < tiles; i++)
            AddTile(new Box(ReadOrigin(), new Int3(4096)), values.ReadOne(), reader.Byte() != 0);
        for (int i = 0; i < nodes; i++)
            ReadNode(ReadOrigin(), log2: 5);
    }

    /// <summary>Gets a leaf's 512 values, components interleaved, which are valid during the call.</summary>
    public delegate void LeafVisitor(Leaf leaf, Span<float> values);

    public float[] Background => values.Background;

    public List<Tile> Tiles { get; } = [];

    public List<Leaf> Leaves { get; } = [];

    /// <summary>The bounds and the number of the active voxels of each tile and leaf.</summary>
    public IEnumerable<(Box Box, long Count)> Active => Tiles.Where(tile => tile.Active)
        .Select(tile => (tile.Box, tile.Box.Count))
        .Concat(Leaves.Select(leaf => (leaf.Active.LeafBounds(leaf.Origin), (long)leaf.Active.Count)));

    public Box ActiveBounds => Box.Round(Active.Select(part => part.Box));

    /// <summary>Moves the reader past a whole tree, and returns where its leaves' values began.</summary>
    public static long Skip(ByteReader reader, VdbEncoding encoding)
    {
        var tree = new VdbTree(reader, encoding);
        long leaves = reader.Position;
        if (encoding.ValueType == VdbPoints.ValueType)
            VdbPoints.Read(reader, tree, Affine.Identity);
        else
            tree.ReadLeaves((_, _) => { }, within: default(Box));
        return leaves;
    }

    /// <summary>Reads on through the leaves' values, decoding only those that touch a box if one is given.</summary>
    public void ReadLeaves(LeafVisitor visit, Box? within = null)
    {
        float[] buffer = new float[LeafSlots * components];
        foreach (Leaf leaf in Leaves)
        {
            bool wanted = within?.Intersect(leaf.Box).IsEmpty != true;
            if (!reader.Take(LeafSlots / 8).SequenceEqual(leaf.Active.Bytes))
                throw new InvalidDataException("it is damaged: a grid's values do not match its layout.");
            if (encoding.ValueType is "bool" or "mask")
                ReadBits(leaf, buffer);
            else
                values.Read(leaf.Active, wanted ? buffer : default);
            if (wanted)
                visit(leaf, buffer);
        }
    }

    private void ReadBits(Leaf leaf, float[] buffer)
    {
        reader.Skip(12); // the origin again
        NodeMask bits = encoding.ValueType == "mask" ? leaf.Active : NodeMask.Read(reader, LeafSlots);
        for (int slot = 0; slot < LeafSlots; slot++)
            buffer[slot] = bits[slot] ? 1 : 0;
    }

    private Int3 ReadOrigin()
    {
        Int3 origin = reader.Int3();
        return origin.IsWithin(Int3.Limit) && ((origin.X | origin.Y | origin.Z) & 4095) == 0
            ? origin
            : throw new InvalidDataException($"it is damaged, or has voxels beyond index {Int3.Limit}.");
    }

    private void ReadNode(Int3 origin, int log2)
    {
        int slots = 1 << 3 * log2, side = log2 == 5 ? 128 : 8;
        NodeMask children = NodeMask.Read(reader, slots), active = NodeMask.Read(reader, slots);
        float[] tiles = keepInterior || active.Count > 0 ? new float[slots * components] : [];
        values.Read(active, tiles);
        for (int slot = 0; slot < slots; slot++)
        {
            if (!children[slot] && tiles.Length == 0)
                continue;
            Int3 corner = origin + NodeMask.Position(slot, log2) * side;
            if (!children[slot])
                AddTile(new Box(corner, new Int3(side)), tiles.AsSpan(slot * components, components), active[slot]);
            else if (log2 == 5)
                ReadNode(corner, log2: 4);
            else
                Leaves.Add(new Leaf(corner, NodeMask.Read(reader, LeafSlots)));
        }
    }

    private void AddTile(Box box, ReadOnlySpan<float> value, bool active)
    {
        if (active || (keepInterior && value[0] < 0))
            Tiles.Add(new Tile(box, value.ToArray(), active));
    }

    /// <summary>A block of voxels with one value.</summary>
    public readonly record struct Tile(Box Box, float[] Value, bool Active);

    public readonly record struct Leaf(Int3 Origin, NodeMask Active)
    {
        public Box Box => new(Origin, new Int3(8));
    }
}
