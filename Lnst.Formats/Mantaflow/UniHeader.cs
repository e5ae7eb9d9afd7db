using System.Runtime.InteropServices;
using System.Text;

namespace Lnst.Formats;

/// <summary>The start of a Mantaflow .uni file: four letters, then 288 bytes that begin with six integers.</summary>
internal static class UniHeader
{
    public const int Size = 4 + 288;

    public static int[] Read(Stream stream, string expected)
    {
        byte[] header = new byte[Size];
        stream.ReadExactly(header);
        return Parse(header, expected);
    }

    public static int[] Parse(ReadOnlySpan<byte> header, string expected)
    {
        string magic = TextScanner.Printable(Encoding.ASCII.GetString(header[..4]));
        return magic == expected
            ? MemoryMarshal.Cast<byte, int>(header.Slice(4, 24)).ToArray()
            : throw new InvalidDataException($"it is a Mantaflow file of kind {magic}, where {expected} is needed.");
    }
}
