using System.Buffers;
using System.Buffers.Binary;
using System.IO.Hashing;
using MessagePack;

namespace Lnst.Graph;

/// <summary>
/// An entry on disk: the MessagePack array [version, key, values, [block, ...], checksum]. Lengths always take 32
/// bits, so that blocks stream between their own memory and the file. The checksum is the XXH3 of all before it.
/// </summary>
internal static class EntryFile
{
    private const int Version = 1;
    private const int LengthSize = 1 + sizeof(int);
    private const int ChecksumSize = 1 + sizeof(ulong);

    // Small enough to be still in the processor's cache when it is written, after it has been hashed.
    private const int Piece = 1 << 18;

    public static void Write(Stream file, string key, EntryWriter entry)
    {
        var hash = new XxHash3();
        void Put(ReadOnlySpan<byte> bytes)
        {
            for (int length; !bytes.IsEmpty; bytes = bytes[length..])
            {
                length = Math.Min(Piece, bytes.Length);
                hash.Append(bytes[..length]);
                file.Write(bytes[..length]);
            }
        }

        Put(Head(key));
        Put(Length(MessagePackCode.Bin32, entry.Values.WrittenCount));
        Put(entry.Values.WrittenSpan);
        Put(Length(MessagePackCode.Array32, entry.Blocks.Count));
        foreach (Func<ReadOnlySpan<byte>> block in entry.Blocks)
        {
            ReadOnlySpan<byte> bytes = block();
            Put(Length(MessagePackCode.Bin32, bytes.Length));
            Put(bytes);
        }

        file.Write([MessagePackCode.UInt64, .. hash.GetCurrentHash()]);
    }

    /// <summary>Null unless the file is whole and holds this key's entry. Otherwise the reader owns the file.</summary>
    public static EntryReader? Read(Stream file, string key)
    {
        byte[] head = Head(key);
        if (file.Length < head.Length + 2 * LengthSize + ChecksumSize)
            return null;
        byte[] checksum = [MessagePackCode.UInt64, .. Hash(file, file.Length - ChecksumSize)];
        if (!Take(file, ChecksumSize).SequenceEqual(checksum))
            return null;
        file.Position = 0;
        if (!Take(file, head.Length).SequenceEqual(head))
            return null;
        byte[] values = Take(file, ReadLength(file));
        _ = ReadLength(file);
        return new EntryReader(values, file);
    }

    public static int ReadLength(Stream file) => BinaryPrimitives.ReadInt32BigEndian(Take(file, LengthSize).AsSpan(1));

    /// <summary>The XXH3 of a stream's next bytes.</summary>
    public static byte[] Hash(Stream file, long length)
    {
        var hash = new XxHash3();
        using IMemoryOwner<byte> buffer = MemoryPool<byte>.Shared.Rent(Piece);
        for (; length > 0; length -= Piece)
        {
            Span<byte> piece = buffer.Memory.Span[..(int)Math.Min(Piece, length)];
            file.ReadExactly(piece);
            hash.Append(piece);
        }

        return hash.GetCurrentHash();
    }

    private static byte[] Head(string key)
    {
        var head = new ArrayBufferWriter<byte>();
        var writer = new MessagePackWriter(head);
        writer.WriteArrayHeader(5);
        writer.Write(Version);
        writer.Write(key);
        writer.Flush();
        return head.WrittenSpan.ToArray();
    }

    private static byte[] Length(byte code, int length)
    {
        byte[] bytes = [code, 0, 0, 0, 0];
        BinaryPrimitives.WriteInt32BigEndian(bytes.AsSpan(1), length);
        return bytes;
    }

    private static byte[] Take(Stream file, int count)
    {
        byte[] bytes = new byte[count];
        file.ReadExactly(bytes);
        return bytes;
    }
}
