using System.Runtime.InteropServices;
using System.Text;

namespace Lnst.Formats;

/// <summary>The start of a Mantaflow .uni file: four letters, then 288 bytes that begin with six integers.</summary>
internal static class UniHeader
{
    public static int[] Read(Stream stream, string expected)
    {
        byte[] header = new byte[4 + 288];
        stream.ReadExactly(header);
        string magic = Encoding.ASCII.GetString(header, 0, 4);
        return magic == expected
            ? MemoryMarshal.Cast<byte, int>(header.AsSpan(4, 24)).ToArray()
            : throw new InvalidDataException($"it is a Mantaflow file of kind {magic}, where {expected} is needed.");
    }
}
