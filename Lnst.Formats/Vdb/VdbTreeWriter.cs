using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Lnst.Formats;

/// <summary>Turns dense planes into a 5-4-3 tree that stores only the cells that are not zero.</summary>
internal sealed class VdbTreeWriter
{
    private readonly List<(Int3 Origin, NodeMask Active, float[] Values)> leaves = [];
    private readonly byte[] packed = new byte[3 * VdbTree.LeafSlots * sizeof(float)];
    private readonly Half[] halves = new Half[3 * VdbTree.LeafSlots];

    public VdbTreeWriter(Box box, ReadOnlySpan<float> planes, bool half)
    {
        int components = box.IsEmpty ? 1 : (int)(planes.Length / box.Count);
        string type = components == 1 ? "Tree_float_5_4_3" : "Tree_vec3s_5_4_3";
        Encoding = new VdbEncoding(type, half, VdbEncoding.Blosc | VdbEncoding.ActiveMask);
        float[] block = new float[VdbTree.LeafSlots * components], active = new float[block.Length];
        for (int z = box.Min.Z & ~7; z < box.Max.Z; z += 8)
        {
            for (int y = box.Min.Y & ~7; y < box.Max.Y; y += 8)
            {
                for (int x = box.Min.X & ~7; x < box.Max.X; x += 8)
                {
                    var leaf = new Box(new(x, y, z), new Int3(8));
                    if (!box.Contains(leaf))
                        Array.Clear(block);
                    for (int c = 0; c < components; c++)
                        Cut(planes[(c * (int)box.Count)..], box, block.AsSpan(c * VdbTree.LeafSlots), leaf);
                    AddLeaf(leaf.Min, block, active);
                }
            }
        }
        leaves = [.. leaves.OrderBy(leaf => Order(leaf.Origin))];
    }

    public VdbEncoding Encoding { get; }

    public Box Bounds { get; private set; }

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

    public void WriteLeaves(BinaryWriter writer)
    {
        foreach (var (_, active, values) in leaves)
        {
            writer.Write(active.Bytes);
            WriteValues(writer, values);
        }
    }

    private static Int3 Corner(Int3 cell, int side) => new(cell.X & -side, cell.Y & -side, cell.Z & -side);

    private static int UpperSlot(Int3 cell) => (cell.X >> 7 & 31) << 10 | (cell.Y >> 7 & 31) << 5 | cell.Z >> 7 & 31;

    private static int LowerSlot(Int3 cell) => (cell.X >> 3 & 15) << 8 | (cell.Y >> 3 & 15) << 4 | cell.Z >> 3 & 15;

    /// <summary>The order in which OpenVDB walks its own tree, and so expects the leaves' values.</summary>
    private static (int, int, int, int) Order(Int3 cell) =>
        (cell.X >> 12, cell.Y >> 12, cell.Z >> 12, UpperSlot(cell) << 12 | LowerSlot(cell));

    /// <summary>
    /// Copies a leaf's cells. Whole rows go as one vector, which is far quicker than a call for each.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Cut(ReadOnlySpan<float> plane, Box box, Span<float> block, Box leaf)
    {
        if (!box.Contains(leaf))
        {
            Voxels.Copy(plane, box, block, leaf);
            return;
        }
        int first = box.IndexOf(leaf.Min.X, leaf.Min.Y, leaf.Min.Z), width = box.Size.X, layer = width * box.Size.Y;
        for (int row = 0; row < 64; row++)
            Vector256.Create(plane[(first + (row >> 3) * layer + (row & 7) * width)..]).CopyTo(block[(8 * row)..]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddLeaf(Int3 origin, float[] block, float[] values)
    {
        Voxels.ZeroNonFinite(block);
        if (Voxels.AllZero(block))
            return;
        ulong[] words = new ulong[VdbTree.LeafSlots / 64];
        int count = 0, components = block.Length / VdbTree.LeafSlots;
        for (int word = 0; word < words.Length; word++)
        {
            ulong bits = 0;
            for (int bit = 0; bit < 64; bit++)
            {
                int at = NodeMask.LeafIndex(64 * word + bit), any = (values[count] = block[at]) != 0 ? 1 : 0;
                for (int c = 1; c < components; c++)
                    any |= (values[count + c] = block[at + c * VdbTree.LeafSlots]) != 0 ? 1 : 0;
                bits |= (ulong)any << bit;
                count += any * components;
            }
            words[word] = bits;
        }
        var active = new NodeMask(words);
        leaves.Add((origin, active, values[..count]));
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
}
