using System.Buffers.Binary;
using System.IO.Hashing;
using SkiaSharp;

namespace Lnst.Formats;

/// <summary>Writes a looping APNG, which browsers play, frame by frame. It appears only when finished.</summary>
public sealed class AnimatedPng : IDisposable
{
    private const int SignatureSize = 8;
    private const int ChunkOverhead = 12;

    private readonly PendingFile file;
    private readonly int delay;
    private (int Width, int Height) size;
    private long controlPosition;
    private int frames;
    private int sequence;

    /// <summary>Starts an animation. Disposing it without <see cref="Finish"/> leaves nothing behind.</summary>
    public AnimatedPng(string path, float framesPerSecond)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(framesPerSecond);

        // A frame's duration is a fraction of two 16-bit numbers.
        delay = 100 << 16 | (int)Math.Clamp(MathF.Round(100 * framesPerSecond), 1, ushort.MaxValue);
        file = PendingFile.CreatingFolder(path);
    }

    /// <summary>Appends a frame, of the same size as the first.</summary>
    /// <param name="frame">The picture.</param>
    /// <param name="still">A file to write it to as well, which saves encoding it twice.</param>
    public void Add(Picture frame, string? still = null)
    {
        if (frames > 0 && (frame.Width, frame.Height) != size)
            throw new ArgumentException($"Every frame must be {size.Width} by {size.Height} pixels.", nameof(frame));
        using SKData encoded = frame.EncodePng();
        if (still is not null)
            AtomicFile.Write(still, encoded.SaveTo);
        ReadOnlySpan<byte> png = encoded.AsSpan();
        if (frames == 0)
        {
            size = (frame.Width, frame.Height);
            file.Stream.Write(png[..(SignatureSize + ChunkOverhead + 13)]); // up to the end of IHDR
            controlPosition = file.Stream.Position;
            WriteChunk("acTL"u8, [0, 0]);
        }

        // The two zero bytes say that the frame replaces the whole canvas.
        WriteChunk("fcTL"u8, [sequence++, size.Width, size.Height, 0, 0, delay], [0, 0]);
        for (png = png[SignatureSize..]; !png.IsEmpty;)
        {
            ReadOnlySpan<byte> data = png.Slice(8, BinaryPrimitives.ReadInt32BigEndian(png));
            if (png[4..].StartsWith("IDAT"u8))
                WriteChunk(frames == 0 ? "IDAT"u8 : "fdAT"u8, frames == 0 ? [] : [sequence++], data);
            png = png[(ChunkOverhead + data.Length)..];
        }
        frames++;
    }

    /// <summary>Gives the file its name. With no frames there is no file.</summary>
    public void Finish()
    {
        if (frames == 0)
            return;
        WriteChunk("IEND"u8, []);
        file.Stream.Position = controlPosition;
        WriteChunk("acTL"u8, [frames, 0]);
        file.Commit();
    }

    /// <inheritdoc/>
    public void Dispose() => file.Dispose();

    private void WriteChunk(ReadOnlySpan<byte> type, ReadOnlySpan<int> numbers, ReadOnlySpan<byte> data = default)
    {
        byte[] chunk = new byte[ChunkOverhead + 4 * numbers.Length + data.Length];
        BinaryPrimitives.WriteInt32BigEndian(chunk, chunk.Length - ChunkOverhead);
        type.CopyTo(chunk.AsSpan(4));
        for (int i = 0; i < numbers.Length; i++)
            BinaryPrimitives.WriteInt32BigEndian(chunk.AsSpan(8 + 4 * i), numbers[i]);
        data.CopyTo(chunk.AsSpan(8 + 4 * numbers.Length));
        BinaryPrimitives.WriteUInt32BigEndian(chunk.AsSpan(^4), Crc32.HashToUInt32(chunk.AsSpan(4..^4)));
        file.Stream.Write(chunk);
    }
}
