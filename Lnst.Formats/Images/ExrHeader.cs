using System.Text;

namespace Lnst.Formats;

/// <summary>What must be known of an OpenEXR file's first part before it is decoded.</summary>
/// <param name="Width">Of the data window.</param>
/// <param name="Height">Of the data window.</param>
/// <param name="Channels">Their names. There is at least one.</param>
internal sealed record ExrHeader(long Width, long Height, IReadOnlyList<string> Channels)
{
    private const int DeepFlag = 0x800;
    private const int IntegerChannel = 0;

    /// <exception cref="InvalidDataException">It is damaged, or of a kind that the decoder lacks.</exception>
    public static ExrHeader Read(byte[] file)
    {
        using var reader = new BinaryReader(new MemoryStream(file, writable: false));
        reader.ReadInt32();
        if ((reader.ReadInt32() & DeepFlag) != 0)
            throw PictureErrors.Unread("a deep OpenEXR image");

        var header = new ExrHeader(0, 0, []);
        while (Name(reader) is { Length: > 0 } attribute)
        {
            Name(reader);
            long end = reader.ReadUInt32() + reader.BaseStream.Position;
            if (end > file.Length)
                throw new EndOfStreamException();
            if (attribute == "channels")
            {
                header = header with { Channels = [.. ChannelNames(reader)] };
            }
            else if (attribute == "dataWindow")
            {
                long left = reader.ReadInt32(), top = reader.ReadInt32();
                header = header with { Width = reader.ReadInt32() - left + 1, Height = reader.ReadInt32() - top + 1 };
            }
            else if (attribute == "tiles" && reader.ReadBytes(9) is [.., var mode] && (mode & 0x0f) != 0)
            {
                throw PictureErrors.Unread("an OpenEXR texture with mipmaps");
            }

            reader.BaseStream.Position = end;
        }

        return header.Channels.Count > 0 ? header : throw PictureErrors.Damaged();
    }

    /// <summary>After its name a channel has its type, four bytes of flags, and its sampling in x and y.</summary>
    private static IEnumerable<string> ChannelNames(BinaryReader reader)
    {
        while (Name(reader) is { Length: > 0 } name)
        {
            var (type, _, x, y) = (reader.ReadInt32(), reader.ReadInt32(), reader.ReadInt32(), reader.ReadInt32());
            yield return type != IntegerChannel && (x, y) == (1, 1)
                ? name
                : throw PictureErrors.Unread($"an OpenEXR image whose channel {name} is subsampled or holds integers");
        }
    }

    private static string Name(BinaryReader reader)
    {
        List<byte> bytes = [];
        for (byte next; (next = reader.ReadByte()) != 0;)
            bytes.Add(next);
        return Encoding.UTF8.GetString([.. bytes]);
    }
}
