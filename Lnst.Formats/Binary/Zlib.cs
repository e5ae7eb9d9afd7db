using System.IO.Compression;

namespace Lnst.Formats;

/// <summary>Blocks in the zlib format whose unpacked size is known.</summary>
internal static class Zlib
{
    /// <summary>Returns the number of bytes unpacked, or -1 if the target is too small.</summary>
    public static int Decode(ReadOnlySpan<byte> packed, Span<byte> target)
    {
        using var stream = new ZLibStream(new MemoryStream(packed.ToArray()), CompressionMode.Decompress);
        int size = stream.ReadAtLeast(target, target.Length, throwOnEndOfStream: false);

        // The checksum is verified only on reaching the end.
        return stream.ReadByte() < 0 ? size : -1;
    }
}
