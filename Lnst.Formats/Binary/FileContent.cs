using System.IO.Compression;
using System.Text;

namespace Lnst.Formats;

/// <summary>Opens files by what they hold, through gzip, Houdini's Blosc wrapper and byte-order marks.</summary>
internal static class FileContent
{
    public const int HeadSize = 2048;

    public static FileFormat Identify(string path) => InvalidFileException.Guard(path, () =>
    {
        ReadOnlySpan<byte> head = Head(path);
        if (head.IsEmpty)
            throw new InvalidDataException("the file is empty. Write or copy it again.");
        if (head.StartsWith("version https://git-lfs"u8))
            throw new InvalidDataException("it is a Git LFS pointer, not the data. Run `git lfs pull`.");
        FileFormat format = Identify(head);
        return format == FileFormat.Unknown && ForeignFormats.Describe(path, head) is { } refusal
            ? throw new InvalidDataException(refusal)
            : format;
    });

    /// <summary>Whether a file is of a format that is known but not read.</summary>
    public static bool IsForeign(string path)
    {
        try
        {
            byte[] head = InvalidFileException.Guard(path, () => Head(path));
            return Identify(head) == FileFormat.Unknown && ForeignFormats.Describe(path, head) is not null;
        }
        catch (InvalidFileException)
        {
            return false;
        }
    }

    /// <summary>The format, or Unknown for a file that cannot be read either.</summary>
    public static FileFormat TryIdentify(string path)
    {
        try
        {
            return Identify(path);
        }
        catch (InvalidFileException)
        {
            return FileFormat.Unknown;
        }
    }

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

    private static byte[] Head(string path)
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

    private static Encoding? WideEncoding(ReadOnlySpan<byte> head) => head switch
    {
        [0xff, 0xfe, 0, 0, ..] => Encoding.UTF32,
        [0xff, 0xfe, ..] or [> 0 and < 127, 0, > 0 and < 127, 0, ..] => Encoding.Unicode,
        [0xfe, 0xff, ..] or [0, > 0 and < 127, 0, > 0 and < 127, ..] => Encoding.BigEndianUnicode,
        _ => null,
    };

    private static FileFormat Identify(ReadOnlySpan<byte> head) => head switch
    {
        _ when head.StartsWith(" BDV"u8) => FileFormat.Vdb,
        [0x93, ..] when head[1..].StartsWith("NUMPY"u8) => FileFormat.Npy,
        [(byte)'P', (byte)'K', 3, 4, ..] when PictureFormat.Of(head) is null => FileFormat.Npz,
        _ when head.StartsWith("MNT"u8) => FileFormat.UniGrid,
        _ when head.StartsWith("PB0"u8) => FileFormat.UniParticles,
        _ when head.StartsWith("PD0"u8) => FileFormat.UniParticleData,
        _ when head.StartsWith("Bgeo"u8) => FileFormat.ClassicBgeo,
        [0x7f, ..] when head[1..].StartsWith("NSJb"u8) || head[1..].StartsWith("bJSN"u8) => FileFormat.BinaryJsonGeo,
        _ when head.StartsWith("scf1"u8) => FileFormat.BinaryJsonGeo,
        [_, 0xa5, ..] when head[2..].StartsWith("lnstp"u8) => FileFormat.ParticleCache,
        _ when PictureFormat.Of(head) is not null => FileFormat.Image,
        _ => IdentifyText((WideEncoding(head) ?? Encoding.UTF8).GetString(head).TrimStart('\uFEFF').TrimStart()),
    };

    private static FileFormat IdentifyText(string head)
    {
        bool Starts(string text) => head.StartsWith(text, StringComparison.OrdinalIgnoreCase);
        bool Has(string text) => head.Contains(text, StringComparison.Ordinal);
        return Starts("PGEOMETRY") ? FileFormat.ClassicGeo
            : Starts("# vtk") ? FileFormat.LegacyVtk
            : Starts("ply") ? FileFormat.Ply
            : Starts("<") && Has("<VTKFile") ? FileFormat.XmlVtk
            : Starts("[") && (Has("\"fileversion\"") || Has("\"pointcount\"")) ? FileFormat.TextJsonGeo
            : FileFormat.Unknown;
    }
}
