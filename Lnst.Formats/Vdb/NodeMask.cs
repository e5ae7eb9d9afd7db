using System.Numerics;
using System.Runtime.InteropServices;

namespace Lnst.Formats;

/// <summary>One bit for each slot of a tree's node. Slots run with z fastest, unlike our arrays.</summary>
internal readonly struct NodeMask(ulong[] words)
{
    public NodeMask(int slots)
        : this(new ulong[slots / 64])
    {
    }

    public int Slots => words.Length * 64;

    public ReadOnlySpan<byte> Bytes => MemoryMarshal.AsBytes(words.AsSpan());

    public int Count
    {
        get
        {
            int count = 0;
            foreach (ulong word in words)
                count += BitOperations.PopCount(word);
            return count;
        }
    }

    public bool this[int slot] => (words[slot >> 6] >> slot & 1) != 0;

    public static NodeMask Read(ByteReader reader, int slots) =>
        new(MemoryMarshal.Cast<byte, ulong>(reader.Take(slots / 8)).ToArray());

    /// <summary>A slot's position in a node with 2^<paramref name="log2"/> slots along each side.</summary>
    public static Int3 Position(int slot, int log2) =>
        new(slot >> 2 * log2, slot >> log2 & (1 << log2) - 1, slot & (1 << log2) - 1);

    /// <summary>Where a leaf's slot is in an 8-voxel cube with x fastest.</summary>
    public static int LeafIndex(int slot) => (slot & 7) << 6 | slot & 56 | slot >> 6;

    public void Set(int slot) => words[slot >> 6] |= 1UL << slot;

    /// <summary>The bounds of a leaf's set bits. Each word is one x, and each of its bytes one y.</summary>
    public Box LeafBounds(Int3 origin)
    {
        uint xs = 0;
        ulong any = 0;
        for (int x = 0; x < 8; x++)
            (xs, any) = (xs | (words[x] != 0 ? 1u << x : 0), any | words[x]);
        if (any == 0)
            return default;
        ulong zs = any | any >> 32;
        zs |= zs >> 16;
        zs = (zs | zs >> 8) & 0xff;
        var low = new Int3(
            BitOperations.TrailingZeroCount(xs),
            BitOperations.TrailingZeroCount(any) / 8,
            BitOperations.TrailingZeroCount(zs));
        var high = new Int3(BitOperations.Log2(xs), BitOperations.Log2(any) / 8, BitOperations.Log2(zs));
        return Box.Between(origin + low, origin + high + new Int3(1));
    }
}
