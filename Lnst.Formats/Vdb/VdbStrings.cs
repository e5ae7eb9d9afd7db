using System.Text;

namespace Lnst.Formats;

/// <summary>OpenVDB's strings: a 32-bit length, then the bytes.</summary>
internal static class VdbStrings
{
    public static string VdbString(this ByteReader reader) => reader.Text(reader.Int32());

    public static void WriteVdbString(this BinaryWriter writer, string text)
    {
        byte[] bytes = Encoding.UTF8.GetBytes(text);
        writer.Write(bytes.Length);
        writer.Write(bytes);
    }
}
