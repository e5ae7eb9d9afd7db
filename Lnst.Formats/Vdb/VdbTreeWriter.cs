using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Lnst.Formats;

/// <summary>Turns planes over a region into a 5-4-3 tree that stores only the voxels that are not zero.</summary>
internal sealed class VdbTreeWriter
{
    private readonly List<Leaf> leaves = [];
    private readonly byte[] packed = new byte[3 * VdbTree.LeafSlots * sizeof(float)];
    private readonly Half[] halves = new Half[3 * VdbTree.LeafSlots];
    private readonly Region region;
    private readonly ILookup<Int3, Voxel> straysByLeaf;

    /// <summary>One leaf's voxels, [component,z,y,x].</summary>
    private readonly float[] block;

    public VdbTreeWriter(Region region, ReadOnlySpan<float> planes, bool half, IEnumerable<Voxel> strays)
    {
        int components = region.Count == 0 ? 1 : (int)(planes.Length / region.Count);
        string type = components == 1 ? "Tree_float_5_4_3" : "Tree_vec3s_5_4_3";
        Encoding = new VdbEncoding(type, half, VdbEncoding.Blosc | VdbEncoding.ActiveMask);
        this.region = region;
        straysByLeaf = strays.ToLookup(voxel => Corner(voxel.Index, 8));
        block = new float[VdbTree.LeafSlots * components];

        // Blocks that are off the leaves' boundaries share leaves.
        var shared = new HashSet<Int3>();
        foreach (var (index, box) in region.Blocks.Index())
        {
            foreach (Box leaf in box.Tiles())
            {
                bool inside = box.Contains(leaf);
                if (!straysByLeaf.Contains(leaf.Min) && (inside || shared.Add(leaf.Min)))
                    AddLeaf(leaf.Min, inside ? index : null, planes);
            }
        }
        BoundsWithoutStrays = Bounds;
        foreach (var leaf in straysByLeaf)
            AddLeaf(leaf.Key, null, planes);
        leaves.Sort(InTreeOrder);
    }

    public VdbEncoding Encoding { get; }

    public Box Bounds { get; private set; }

    public Box BoundsWithoutStrays { get; }

    public long ActiveCount { get; private set; }

    public void WriteTopology(BinaryWriter writer)
    {
        var uppers = leaves.GroupBy(leaf => Corner(leaf.Origin, 4096)).ToList();
        writer.Write(1); // buffers in each leaf
        writer.Write(new byte[Encoding.Value.Components * sizeof(float)]); // the background
        writer.Write(0); // tiles
        writer.Write(uppers.Count);
        foreach (var upper in uppers)
        {
            for (int axis = 0; axis < 3; axis++)
                writer.Write(upper.Key[axis]);
            WriteNode(writer, 1 << 15, upper.Select(leaf => UpperSlot(leaf.Origin)));
            foreach (var lower in upper.GroupBy(leaf => UpperSlot(leaf.Origin)))
            {
                WriteNode(writer, 1 << 12, lower.Select(leaf => LowerSlot(leaf.Origin)));
                foreach (var leaf in lower)
                    writer.Write(leaf.Active.Bytes);
            }
        }
    }

    /// <summary>Takes the same planes again, which is quicker than to have kept the leaves' values.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void WriteLeaves(BinaryWriter writer, ReadOnlySpan<float> planes)
    {
        float[] values = new float[block.Length], voxels = block;
        foreach (var (origin, active, within) in leaves)
        {
            Cut(origin, within, planes);
            int count = 0, first = 0;
            foreach (ulong word in MemoryMarshal.Cast<byte, ulong>(active.Bytes))
            {
                for (ulong bits = word; bits != 0; bits &= bits - 1)
                {
                    int at = NodeMask.LeafIndex(first + BitOperations.TrailingZeroCount(bits));
                    for (; at < voxels.Length; at += VdbTree.LeafSlots)
                        values[count++] = voxels[at];
                }
                first += 64;
            }
            writer.Write(active.Bytes);
            WriteValues(writer, values.AsSpan(0, count));
        }
    }

    private static Int3 Corner(Int3 index, int side) => new(index.X & -side, index.Y & -side, index.Z & -side);

    private static int UpperSlot(Int3 index) =>
        (index.X >> 7 & 31) << 10 | (index.Y >> 7 & 31) << 5 | index.Z >> 7 & 31;

    private static int LowerSlot(Int3 index) => (index.X >> 3 & 15) << 8 | (index.Y >> 3 & 15) << 4 | index.Z >> 3 & 15;

    /// <summary>The order in which OpenVDB walks its own tree, and so expects the leaves' values.</summary>
    private static int InTreeOrder(Leaf a, Leaf b)
    {
        static int Slots(Int3 index) => UpperSlot(index) << 12 | LowerSlot(index);
        var (x, y, z) = Corner(a.Origin, 4096) - Corner(b.Origin, 4096);
        return x != 0 ? x : y != 0 ? y : z != 0 ? z : Slots(a.Origin) - Slots(b.Origin);
    }

    /// <summary>
    /// Copies a leaf's voxels into the block. Whole rows go as one vector, which is far quicker than a call for each.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Cut(Int3 origin, int? within, ReadOnlySpan<float> planes)
    {
        for (Span<float> to = block; !to.IsEmpty; to = to[VdbTree.LeafSlots..], planes = planes[(int)region.Count..])
        {
            if (within is not { } index)
            {
                var leaf = new Box(origin, new Int3(8));
                to.Clear();
                Voxels.Copy(planes, region, to, leaf);
                foreach (var ((x, y, z), value) in straysByLeaf[origin])
                    to[leaf.IndexOf(x, y, z)] += value;
                continue;
            }
            Box box = region.Blocks[index];
            int width = box.Size.X, layer = width * box.Size.Y;
            int first = (int)region.Start(index) + box.IndexOf(origin.X, origin.Y, origin.Z);
            for (int row = 0; row < 64; row++)
                Vector256.Create(planes[(first + (row >> 3) * layer + (row & 7) * width)..]).CopyTo(to[(8 * row)..]);
        }
        Voxels.ZeroNonFinite(block);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddLeaf(Int3 origin, int? within, ReadOnlySpan<float> planes)
    {
        Cut(origin, within, planes);

        // A lane is an x, and so a word of the mask. Here are the words' lower and upper halves.
        Vector256<uint> low = default, high = default;
        for (int row = 0; row < block.Length / 8; row++)
        {
            int bit = (row & 7) << 3 | row >> 3 & 7;
            Vector256<float> zero = Vector256.Equals(Vector256.Create<float>(block.AsSpan(8 * row)), default);
            Vector256<uint> set = Vector256.AndNot(Vector256.Create(1u << bit % 32), zero.AsUInt32());
            (low, high) = bit < 32 ? (low | set, high) : (low, high | set);
        }
        if ((low | high) == default)
            return;
        ulong[] words = new ulong[8];
        for (int x = 0; x < words.Length; x++)
            words[x] = low[x] | (ulong)high[x] << 32;
        var active = new NodeMask(words);
        leaves.Add(new Leaf(origin, active, within));
        Bounds = Bounds.Union(active.LeafBounds(origin));
        ActiveCount += active.Count;
    }

    private void WriteNode(BinaryWriter writer, int slots, IEnumerable<int> childSlots)
    {
        var children = new NodeMask(slots);
        foreach (int slot in childSlots)
            children.Set(slot);
        writer.Write(children.Bytes);
        writer.Write(new NodeMask(slots).Bytes);
        WriteValues(writer, []);
    }

    private void WriteValues(BinaryWriter writer, ReadOnlySpan<float> values)
    {
        writer.Write((byte)0); // inactive slots hold the background
        ReadOnlySpan<byte> bytes = MemoryMarshal.AsBytes(values);
        if (Encoding.Half)
        {
            if (values.IsEmpty)
                return;
            for (int i = 0; i < values.Length; i++)
                halves[i] = (Half)Math.Clamp(values[i], (float)Half.MinValue, (float)Half.MaxValue);
            bytes = MemoryMarshal.AsBytes(halves.AsSpan(0, values.Length));
        }
        int size = Blosc.Compress(bytes, Encoding.Half ? 2 : 4, packed.AsSpan(0, bytes.Length));
        writer.Write(size > 0 ? size : -(long)bytes.Length);
        writer.Write(size > 0 ? packed.AsSpan(0, size) : bytes);
    }

    /// <summary>A leaf, and the block of the region that holds all of it, if one does.</summary>
    private sealed record Leaf(Int3 Origin, NodeMask Active, int? Within);
}
