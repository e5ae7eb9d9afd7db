using System.Buffers;
using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using K4os.Compression.LZ4;

namespace Lnst.Formats;

/// <summary>
/// Blosc 1 chunks: a 16-byte header, the offsets of the blocks, then the blocks. A block is byte-shuffled, and
/// compressed either whole or as one stream for each byte of the element.
/// </summary>
internal static class Blosc
{
    public const int HeaderSize = 16;

    private const int Shuffled = 0x01;
    private const int Copied = 0x02;
    private const int BitShuffled = 0x04;
    private const int Unsplit = 0x10;
    private const int Lz4 = 1;

    public static int StoredSize(ReadOnlySpan<byte> chunk) => Int32(chunk, 12);

    public static int UnpackedSize(ReadOnlySpan<byte> chunk) => Int32(chunk, 4);

    public static void Decompress(ReadOnlySpan<byte> chunk, Span<byte> target)
    {
        if (StoredSize(chunk) > chunk.Length || UnpackedSize(chunk) != target.Length)
            throw Damaged();
        int flags = chunk[2], elementSize = chunk[3], blockSize = Math.Min(Int32(chunk, 8), target.Length);
        if (target.IsEmpty)
            return;
        if ((flags & Copied) != 0)
        {
            Slice(chunk, HeaderSize, target.Length).CopyTo(target);
            return;
        }
        if (blockSize <= 0 || elementSize == 0 || (flags & BitShuffled) != 0)
            throw Damaged();

        byte[] scratch = ArrayPool<byte>.Shared.Rent(blockSize);
        for (int block = 0; !target.IsEmpty; block++)
        {
            int size = Math.Min(blockSize, target.Length), at = Int32(chunk, HeaderSize + 4 * block);
            int streams = (flags & Unsplit) == 0 && size == Int32(chunk, 8) ? Streams(size, elementSize) : 1;
            for (int stream = 0; stream < streams; stream++)
            {
                ReadOnlySpan<byte> packed = Slice(chunk, at + 4, Int32(chunk, at));
                Unpack(flags >> 5, packed, scratch.AsSpan(stream * (size / streams), size / streams));
                at += 4 + packed.Length;
            }
            Unshuffle(scratch.AsSpan(0, size), target, (flags & Shuffled) != 0 ? elementSize : 1);
            target = target[size..];
        }
        ArrayPool<byte>.Shared.Return(scratch);
    }

    /// <summary>Packs whole elements as one shuffled LZ4 block. Returns 0 if that does not fit the target.</summary>
    public static int Compress(ReadOnlySpan<byte> source, int elementSize, Span<byte> target)
    {
        byte[] shuffled = ArrayPool<byte>.Shared.Rent(source.Length);
        int elements = source.Length / elementSize;
        int done = elementSize == 4 ? ShuffleWords(MemoryMarshal.Cast<byte, uint>(source), shuffled) : 0;
        for (int plane = 0; plane < elementSize; plane++)
        {
            Span<byte> to = shuffled.AsSpan(plane * elements, elements);
            for (int i = done; i < to.Length; i++)
                to[i] = source[i * elementSize + plane];
        }

        // Old libraries ignore the Unsplit flag, so split exactly when they would.
        int streams = Streams(source.Length, elementSize), size = source.Length / streams, at = HeaderSize + 4;
        for (int stream = 0; stream < streams && at > 0; stream++)
            at = Pack(shuffled.AsSpan(stream * size, size), target, at);
        ArrayPool<byte>.Shared.Return(shuffled);
        if (at == 0)
            return 0;

        int flags = Shuffled | Lz4 << 5 | (streams == 1 ? Unsplit : 0);
        ReadOnlySpan<int> header = [2 | 1 << 8 | flags << 16 | elementSize << 24, source.Length, source.Length, at, 20];
        MemoryMarshal.AsBytes(header).CopyTo(target);
        return at;
    }

    private static int Pack(ReadOnlySpan<byte> stream, Span<byte> target, int at)
    {
        int room = Math.Min(target.Length - at - 4, stream.Length - 1);
        int size = room > 0 && !IsNoise(stream) ? LZ4Codec.Encode(stream, target.Slice(at + 4, room)) : 0;
        if (size <= 0)
        {
            if (at + 4 + stream.Length > target.Length)
                return 0;
            stream.CopyTo(target[(at + 4)..]);
            size = stream.Length;
        }
        BinaryPrimitives.WriteInt32LittleEndian(target[at..], size);
        return at + 4 + size;
    }

    /// <summary>
    /// Whether no byte is the one before it, beyond chance, and the start does not recur. So are the low bytes of most
    /// floats, which LZ4 would search in vain.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool IsNoise(ReadOnlySpan<byte> stream)
    {
        const int Lanes = 16, Start = 4;
        int repeats = 0;
        for (int i = 0; i + Lanes < stream.Length; i += Lanes)
        {
            Vector128<byte> same = Vector128.Equals(Vector128.Create(stream[i..]), Vector128.Create(stream[(i + 1)..]));
            repeats += BitOperations.PopCount(same.ExtractMostSignificantBits());
        }
        return repeats < stream.Length / 16 && stream[1..].IndexOf(stream[..Start]) < 0;
    }

    private static int Streams(int blockSize, int elementSize) =>
        elementSize <= 16 && blockSize / elementSize >= 128 && blockSize % elementSize == 0 ? elementSize : 1;

    private static void Unpack(int codec, ReadOnlySpan<byte> packed, Span<byte> target)
    {
        if (packed.Length == target.Length)
        {
            packed.CopyTo(target);
            return;
        }
        int size = codec switch
        {
            0 => BloscLz.Decode(packed, target),
            Lz4 => LZ4Codec.Decode(packed, target),
            3 => Zlib.Decode(packed, target),
            4 => DecodeZstandard(packed, target),
            _ => throw new InvalidDataException($"it uses Blosc codec {codec}; BloscLZ, LZ4, zlib and Zstd are read."),
        };
        if (size != target.Length)
            throw Damaged();
    }

    private static int DecodeZstandard(ReadOnlySpan<byte> packed, Span<byte> target)
    {
        using var decompressor = new ZstdSharp.Decompressor();
        try
        {
            return decompressor.Unwrap(packed, target);
        }
        catch (ZstdSharp.ZstdException)
        {
            throw Damaged();
        }
    }

    private static void Unshuffle(ReadOnlySpan<byte> planes, Span<byte> target, int elementSize)
    {
        int elements = elementSize == 1 ? 0 : planes.Length / elementSize;
        int done = elementSize == 4 ? UnshuffleWords(planes, MemoryMarshal.Cast<byte, uint>(target), elements) : 0;
        for (int plane = 0; plane < elementSize; plane++)
        {
            ReadOnlySpan<byte> from = planes.Slice(plane * elements, elements);
            for (int i = done; i < from.Length; i++)
                target[i * elementSize + plane] = from[i];
        }
        planes[(elements * elementSize)..].CopyTo(target[(elements * elementSize)..]);
    }

    /// <summary>The inverse of <see cref="UnshuffleWords"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int ShuffleWords(ReadOnlySpan<uint> words, Span<byte> planes)
    {
        int i = 0;
        for (; i + 16 <= words.Length; i += 16)
        {
            var (a, b) = (Vector128.Create(words[i..]), Vector128.Create(words[(i + 4)..]));
            var (c, d) = (Vector128.Create(words[(i + 8)..]), Vector128.Create(words[(i + 12)..]));
            for (int plane = 0; plane < 4; plane++, a >>>= 8, b >>>= 8, c >>>= 8, d >>>= 8)
            {
                Vector128<byte> bytes = Vector128.Narrow(Vector128.Narrow(a, b), Vector128.Narrow(c, d));
                bytes.CopyTo(planes[(plane * words.Length + i)..]);
            }
        }
        return i;
    }

    /// <summary>Floats, the usual case, sixteen at a time. Returns how many were done.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int UnshuffleWords(ReadOnlySpan<byte> planes, Span<uint> target, int elements)
    {
        int i = 0;
        for (; i + 16 <= elements; i += 16)
        {
            var (a0, a1) = Vector128.Widen(Vector128.Create(planes[i..]));
            var (b0, b1) = Vector128.Widen(Vector128.Create(planes[(elements + i)..]));
            var (c0, c1) = Vector128.Widen(Vector128.Create(planes[(2 * elements + i)..]));
            var (d0, d1) = Vector128.Widen(Vector128.Create(planes[(3 * elements + i)..]));
            JoinHalves(a0 | b0 << 8, c0 | d0 << 8, target[i..]);
            JoinHalves(a1 | b1 << 8, c1 | d1 << 8, target[(i + 8)..]);
        }
        return i;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void JoinHalves(Vector128<ushort> low, Vector128<ushort> high, Span<uint> target)
    {
        (Vector128.WidenLower(low) | Vector128.WidenLower(high) << 16).CopyTo(target);
        (Vector128.WidenUpper(low) | Vector128.WidenUpper(high) << 16).CopyTo(target[4..]);
    }

    private static ReadOnlySpan<byte> Slice(ReadOnlySpan<byte> chunk, int at, int length) =>
        at >= 0 && length >= 0 && length <= chunk.Length - at ? chunk.Slice(at, length) : throw Damaged();

    private static int Int32(ReadOnlySpan<byte> chunk, int at) =>
        BinaryPrimitives.ReadInt32LittleEndian(Slice(chunk, at, 4));

    private static InvalidDataException Damaged() =>
        new("a Blosc-compressed block is damaged. Write or copy the file again.");
}
