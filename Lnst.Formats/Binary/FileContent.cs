using System.IO.Compression;
using System.Text;

namespace Lnst.Formats;

/// <summary>Opens files through gzip, Houdini's Blosc wrapper and byte-order marks.</summary>
internal static class FileContent
{
    public const int HeadSize = 2048;

    /// <summary>A stream that only reads forward, and the most bytes it could deliver.</summary>
    public static Stream OpenForward(string path, out long capacity)
    {
        FileStream file = OpenFile(path);
        Span<byte> magic = stackalloc byte[2];
        bool gzip = RandomAccess.Read(file.SafeFileHandle, magic, 0) == 2 && magic is [0x1f, 0x8b];
        capacity = file.Length * (gzip ? Limits.DeflateRatio : 1);
        return gzip ? new GZipStream(file, CompressionMode.Decompress) : file;
    }

    /// <summary>The unwrapped bytes, with text in UTF-8. Wrapped files are unpacked into memory.</summary>
    public static ByteReader Open(string path)
    {
        Stream stream = OpenForward(path, out _);
        var reader = new ByteReader(stream.CanSeek ? stream : Unpack(stream));
        if (reader.Peek(4).SequenceEqual("scf1"u8))
        {
            using (reader)
                return new ByteReader(BloscStream.Unpack(reader));
        }
        if (WideEncoding(reader.Peek(4)) is { } encoding)
        {
            using ByteReader wide = reader;
            reader = new ByteReader(new MemoryStream(ToUtf8(wide.Take(wide.Length), encoding)));
        }
        if (reader.Peek(3).SequenceEqual(Encoding.UTF8.Preamble))
            reader.Skip(3);
        return reader;
    }

    public static FileStream OpenFile(string path) => Directory.Exists(path)
        ? throw new InvalidDataException("it is a folder. Name a file in it.")
        : path.Length == 0 || path.Contains('\0')
        ? throw new FileNotFoundException()
        : new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, 1 << 16);

    /// <summary>A file's first bytes, after any gzip.</summary>
    public static byte[] Head(string path)
    {
        using Stream stream = OpenForward(path, out _);
        byte[] head = new byte[HeadSize];
        return head[..stream.ReadAtLeast(head, HeadSize, throwOnEndOfStream: false)];
    }

    private static MemoryStream Unpack(Stream packed)
    {
        using (packed)
        {
            var memory = new MemoryStream();
            byte[] chunk = new byte[1 << 16];
            for (int count; (count = packed.Read(chunk)) > 0;)
            {
                if (memory.Length + count > Array.MaxLength)
                    throw new InvalidDataException("it unpacks to more than 2 GiB. Store it uncompressed.");
                memory.Write(chunk, 0, count);
            }
            return memory;
        }
    }

    private static byte[] ToUtf8(ReadOnlySpan<byte> text, Encoding encoding) =>
        Encoding.UTF8.GetBytes(encoding.GetString(text));

    public static Encoding? WideEncoding(ReadOnlySpan<byte> head) => head switch
    {
        [0xff, 0xfe, 0, 0, ..] => Encoding.UTF32,
        [0xff, 0xfe, ..] or [> 0 and < 127, 0, > 0 and < 127, 0, ..] => Encoding.Unicode,
        [0xfe, 0xff, ..] or [0, > 0 and < 127, 0, > 0 and < 127, ..] => Encoding.BigEndianUnicode,
        _ => null,
    };
}
