using System.Buffers;
using System.Diagnostics.CodeAnalysis;
using System.Runtime.InteropServices;
using MessagePack;

namespace Lnst.Graph;

/// <summary>
/// Gathers what a node stores for a frame. Blocks are not copied: they go from their own memory to the disk later,
/// on the I/O lane, and must not change meanwhile.
/// </summary>
[SuppressMessage("Design", "CA1001", Justification = "The engine releases the owners once the entry is written.")]
public sealed class EntryWriter
{
    internal EntryWriter()
    {
    }

    internal ArrayBufferWriter<byte> Values { get; } = new();

    internal List<Func<ReadOnlySpan<byte>>> Blocks { get; } = [];

    internal DisposalList Owners { get; } = new();

    /// <summary>Writes something small: a number, a string, or an array or a tuple of such.</summary>
    public void Write<T>(T value) => MessagePackSerializer.Serialize(Values, value);

    /// <summary>Writes a large array as a block.</summary>
    public void WriteArray<T>(T[] array)
        where T : unmanaged
    {
        Write(array.Length);
        WriteBlock(() => MemoryMarshal.AsBytes(array.AsSpan()));
    }

    /// <summary>Writes bytes whose number the reader will know.</summary>
    /// <param name="bytes">Called once, later, inside <see cref="RunOptions.EnterNode"/>.</param>
    /// <param name="owner">Kept alive until then.</param>
    public void WriteBlock(Func<ReadOnlySpan<byte>> bytes, Shared? owner = null)
    {
        Owners.Add(new RetainedValue(owner));
        Blocks.Add(bytes);
    }
}
