using System.Buffers.Binary;
using System.Text;

namespace Lnst.Formats;

/// <summary>Reads a seekable stream, and never allocates for more than the stream still holds.</summary>
internal sealed class ByteReader(Stream stream) : IDisposable
{
    private byte[] buffer = new byte[1 << 15];
    private long bufferOffset;
    private int start;
    private int end;

    public long Length { get; } = stream.Length;

    public bool BigEndian { get; set; }

    public long Remaining => Length - Position;

    public long Position
    {
        get => bufferOffset + start;
        set
        {
            if (value < 0 || value > Length)
                throw new EndOfStreamException();
            if (value >= bufferOffset && value <= bufferOffset + end)
                start = (int)(value - bufferOffset);
            else
                (bufferOffset, start, end) = (value, 0, 0);
        }
    }

    /// <summary>The next bytes, fewer at the end of the stream. Valid until the next read.</summary>
    public ReadOnlySpan<byte> Peek(int count)
    {
        count = (int)Math.Min(count, Remaining);
        if (end - start < count)
            Fill(count);
        return buffer.AsSpan(start, count);
    }

    /// <summary>The next bytes, valid until the next read.</summary>
    public ReadOnlySpan<byte> Take(long count)
    {
        if (count < 0 || count > end - start)
            Fill(Claim(count, 1, "bytes"));
        start += (int)count;
        return buffer.AsSpan(start - (int)count, (int)count);
    }

    public void Skip(long count) => Position += count >= 0 ? count : throw new EndOfStreamException();

    /// <summary>Checks that the rest of the stream can hold so many items.</summary>
    public int Claim(long count, long bytesEach, string what) => Limits.CheckCount(count, bytesEach, Remaining, what);

    public byte Byte() => Fixed(1)[0];

    public ushort UInt16() => (ushort)Int16();

    public short Int16() =>
        BigEndian ? BinaryPrimitives.ReadInt16BigEndian(Fixed(2)) : BinaryPrimitives.ReadInt16LittleEndian(Fixed(2));

    public int Int32() =>
        BigEndian ? BinaryPrimitives.ReadInt32BigEndian(Fixed(4)) : BinaryPrimitives.ReadInt32LittleEndian(Fixed(4));

    public long Int64() =>
        BigEndian ? BinaryPrimitives.ReadInt64BigEndian(Fixed(8)) : BinaryPrimitives.ReadInt64LittleEndian(Fixed(8));

    public float Single() => BitConverter.Int32BitsToSingle(Int32());

    public double Double() => BitConverter.Int64BitsToDouble(Int64());

    public Int3 Int3() => new(Int32(), Int32(), Int32());

    public Double3 Single3() => new(Single(), Single(), Single());

    public Double3 Double3() => new(Double(), Double(), Double());

    public string Text(long length) => Encoding.UTF8.GetString(Take(length));

    /// <summary>Reads numbers as float[], int[] or long[], whichever suits the stored type.</summary>
    public Array Numbers(ScalarType type, long count) =>
        type.ToArray(Take((long)Claim(count, type.Size(), "values") * type.Size()), BigEndian);

    public void CopyTo(Stream target, long count)
    {
        for (; count > 0; count -= 1 << 15)
            target.Write(Take(Math.Min(count, 1 << 15)));
    }

    public void Dispose() => stream.Dispose();

    private ReadOnlySpan<byte> Fixed(int count) => count <= Remaining ? Take(count) : throw new EndOfStreamException();

    private void Fill(int count)
    {
        byte[] target = count > buffer.Length ? GC.AllocateUninitializedArray<byte>(count) : buffer;
        buffer.AsSpan(start, end - start).CopyTo(target);
        (buffer, bufferOffset, start, end) = (target, Position, 0, end - start);
        stream.Position = bufferOffset + end;
        end += stream.ReadAtLeast(buffer.AsSpan(end), count - end);
    }
}
