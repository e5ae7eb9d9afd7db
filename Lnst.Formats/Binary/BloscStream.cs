namespace Lnst.Formats;

/// <summary>Houdini's .sc wrapper: "scf1", a length of metadata, Blosc chunks, an index, its length, "1fcs".</summary>
internal static class BloscStream
{
    /// <summary>Houdini writes chunks of 1 MiB.</summary>
    private const int LargestChunk = 1 << 26;

    public static MemoryStream Unpack(ByteReader reader)
    {
        reader.BigEndian = true;
        reader.Position = reader.Length - 12;
        long chunksEnd = reader.Length - 12 - reader.Int64();
        if (!reader.Take(4).SequenceEqual("1fcs"u8) || chunksEnd < 12 || chunksEnd > reader.Length)
            throw new EndOfStreamException();
        reader.Position = 4;
        reader.Skip(reader.Int64());

        var memory = new MemoryStream();
        while (reader.Position < chunksEnd)
        {
            ReadOnlySpan<byte> chunk = reader.Take(Blosc.StoredSize(reader.Peek(Blosc.HeaderSize)));
            int at = (int)memory.Length, size = Blosc.UnpackedSize(chunk);
            if (size is < 0 or > LargestChunk)
                throw new InvalidDataException($"it is damaged: a compressed chunk claims {size} bytes.");
            if (size > Array.MaxLength - at)
                throw new InvalidDataException("it unpacks to more than 2 GiB. Store it uncompressed.");
            memory.SetLength(at + size);
            Blosc.Decompress(chunk, memory.GetBuffer().AsSpan(at, size));
        }
        return memory;
    }
}
