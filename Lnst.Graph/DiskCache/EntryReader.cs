using System.Runtime.InteropServices;
using MessagePack;

namespace Lnst.Graph;

/// <summary>Gives back what an <see cref="EntryWriter"/> was given, in the same order. It has been checked.</summary>
public sealed class EntryReader : IDisposable
{
    private readonly Stream blocks;
    private ReadOnlyMemory<byte> values;

    internal EntryReader(ReadOnlyMemory<byte> values, Stream blocks) => (this.values, this.blocks) = (values, blocks);

    /// <summary>Reads what <see cref="EntryWriter.Write"/> wrote.</summary>
    public T Read<T>()
    {
        T value = MessagePackSerializer.Deserialize<T>(values, out int length);
        values = values[length..];
        return value;
    }

    /// <summary>Reads what <see cref="EntryWriter.WriteArray"/> wrote.</summary>
    public T[] ReadArray<T>()
        where T : unmanaged
    {
        T[] array = GC.AllocateUninitializedArray<T>(Read<int>());
        ReadBlock(MemoryMarshal.AsBytes(array.AsSpan()));
        return array;
    }

    /// <summary>Reads the next block into memory of its size.</summary>
    public void ReadBlock(Span<byte> into)
    {
        int length = EntryFile.ReadLength(blocks);
        if (length != into.Length)
            throw new InvalidOperationException($"A block of {length} bytes was stored, and {into.Length} are read.");
        blocks.ReadExactly(into);
    }

    /// <summary>Closes the file. The engine does this.</summary>
    public void Dispose() => blocks.Dispose();
}
