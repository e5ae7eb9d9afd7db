using System.Globalization;
using System.IO.Compression;
using System.IO.Hashing;
using System.Text;
using System.Text.RegularExpressions;

namespace Lnst.Formats;

/// <summary>An array in a .npy file or in an entry of a .npz archive, of which only the header has been read.</summary>
internal sealed partial record NpyArray(
    string Path, string? Entry, ScalarType Type, bool BigEndian, bool FortranOrder, int[] Shape, int HeaderSize)
{
    public delegate void ChunkVisitor(int index, Span<byte> chunk);

    /// <summary>The key in the archive; empty for a .npy file.</summary>
    public string Name => Entry?[..^".npy".Length] ?? "";

    public long Count => Shape.Aggregate(1L, (count, size) => checked(count * size));

    /// <summary>Whether the values are the code points of strings, with one more axis for their letters.</summary>
    public bool IsText { get; init; }

    /// <summary>As NumPy prints it.</summary>
    public string ShapeText => $"({string.Join(", ", Shape)})";

    /// <summary>The file's numeric arrays.</summary>
    public static List<NpyArray> List(string path) => WithText(path).FindAll(array => !array.IsText);

    /// <summary>The file's arrays of numbers and of text. Others, such as pickled settings, are left out.</summary>
    public static List<NpyArray> WithText(string path) => InvalidFileException.Guard<List<NpyArray>>(path, () =>
    {
        if (FileIdentifier.Identify(path) == FileFormat.Npy)
        {
            using Stream stream = FileContent.OpenForward(path, out long capacity);
            return ReadHeader(path, null, stream, capacity) is { IsText: false } only ? [only] : throw NoNumbers();
        }

        using FileStream file = FileContent.OpenFile(path);
        using var archive = new ZipArchive(file);
        var arrays = new List<NpyArray>();
        foreach (ZipArchiveEntry entry in archive.Entries)
        {
            if (!entry.FullName.EndsWith(".npy", StringComparison.Ordinal))
                continue;
            using Stream stream = entry.Open();
            long stored = Math.Min(entry.CompressedLength, file.Length);
            long capacity = Math.Min(entry.Length, stored * Limits.DeflateRatio);
            if (ReadHeader(path, entry.FullName, stream, capacity) is { } array)
                arrays.Add(array);
        }
        return arrays.Exists(array => !array.IsText) ? arrays : throw NoNumbers();
    });

    /// <summary>Streams the stored bytes in chunks of so many values, which must divide the array.</summary>
    public void ReadChunks(long values, ChunkVisitor visit)
    {
        using Stream file = Entry is null ? FileContent.OpenForward(Path, out _) : FileContent.OpenFile(Path);
        using ZipArchive? archive = Entry is null ? null : new ZipArchive(file);
        ZipArchiveEntry? entry = archive?.GetEntry(Entry!);
        using Stream stream = entry?.Open() ?? file;

        // ZipArchive does not verify checksums, and damaged floats often still inflate.
        var checksum = new Crc32();
        byte[] header = new byte[HeaderSize];
        stream.ReadExactly(header);
        checksum.Append(header);
        int size = Limits.CheckCount(values * Type.Size(), 1, long.MaxValue, "bytes");
        byte[] chunk = GC.AllocateUninitializedArray<byte>(size);
        for (long index = 0, chunks = values == 0 ? 0 : Count / values; index < chunks; index++)
        {
            stream.ReadExactly(chunk);
            checksum.Append(chunk);
            visit((int)index, chunk);
        }
        checksum.Append(stream);
        if (entry is not null && entry.Crc32 != checksum.GetCurrentHashAsUInt32())
            throw new InvalidDataException($"array '{Name}' fails its checksum. Write or copy the file again.");
    }

    /// <summary>All values in C order, as float[], int[] or long[].</summary>
    public Array ReadAll()
    {
        Array values = Type.NewArray(0);
        ReadChunks(Count, (_, bytes) => values = Type.ToArray(FortranOrder ? ToCOrder(bytes) : bytes, BigEndian));
        return values;
    }

    /// <summary>The strings of an array of names, which are ASCII.</summary>
    public string[] ReadText() =>
    [
        .. ReadAll().AsLongs().Chunk(Math.Max(Shape[^1], 1))
            .Select(codes => string.Concat(codes.TakeWhile(code => code != 0).Select(code => (char)(code & 0x7f)))),
    ];

    private static InvalidDataException NoNumbers() =>
        new("it holds no array of plain numbers. Save floats or integers, not objects, records or text.");

    private static NpyArray? ReadHeader(string path, string? entry, Stream stream, long capacity)
    {
        using var reader = new BinaryReader(stream, Encoding.UTF8, leaveOpen: true);
        Span<byte> magic = stackalloc byte[8];
        stream.ReadExactly(magic);
        int length = magic[6] == 1 ? reader.ReadUInt16() : reader.ReadInt32();
        if (!magic[1..].StartsWith("NUMPY"u8) || length is < 0 or > 1 << 20)
            throw new InvalidDataException("a NumPy header is damaged.");
        byte[] bytes = new byte[length];
        stream.ReadExactly(bytes);

        string header = Encoding.Latin1.GetString(bytes);
        Match type = TypePattern().Match(header), shape = ShapePattern().Match(header);
        if (!shape.Success)
            throw new InvalidDataException("a NumPy header is damaged: it gives no shape.");
        string code = type.Groups[2].Value;
        bool text = code is ['U', _, ..] && code.Skip(1).All(char.IsAsciiDigit);
        if ((text ? ScalarType.UInt32 : ParseType(code)) is not { } scalar)
            return null;
        int[] sizes = [.. shape.Groups[1].Captures.Select(size => size.Value).Concat(text ? [code[1..]] : [])
            .Select(size => int.Parse(size, CultureInfo.InvariantCulture))];
        int headerSize = length + (magic[6] == 1 ? 10 : 12);
        bool bigEndian = type.Groups[1].Value == ">";
        var array = new NpyArray(path, entry, scalar, bigEndian, FortranPattern().IsMatch(header), sizes, headerSize);
        Limits.CheckCount(array.Count, scalar.Size(), capacity - headerSize, "values");
        return array with { IsText = text };
    }

    private static ScalarType? ParseType(string code) => code switch
    {
        "f2" => ScalarType.Half,
        "f4" => ScalarType.Float,
        "f8" => ScalarType.Double,
        "i1" => ScalarType.Int8,
        "u1" or "b1" => ScalarType.UInt8,
        "i2" => ScalarType.Int16,
        "u2" => ScalarType.UInt16,
        "i4" => ScalarType.Int32,
        "u4" => ScalarType.UInt32,
        "i8" => ScalarType.Int64,
        "u8" => ScalarType.UInt64,
        _ => null,
    };

    [GeneratedRegex("""['"]descr['"]\s*:\s*['"]([<>|=]?)(\w+)['"]""")]
    private static partial Regex TypePattern();

    [GeneratedRegex("""['"]shape['"]\s*:\s*\((?>\s*([0-9]+)L?\s*,?)*\s*\)""")]
    private static partial Regex ShapePattern();

    [GeneratedRegex("""['"]fortran_order['"]\s*:\s*True""")]
    private static partial Regex FortranPattern();

    private byte[] ToCOrder(ReadOnlySpan<byte> stored)
    {
        byte[] ordered = new byte[stored.Length];
        int size = Type.Size();
        for (int from = 0; from < stored.Length / size; from++)
        {
            int rest = from, to = 0;
            foreach (int length in Shape)
                (to, rest) = (to * length + rest % length, rest / length);
            stored.Slice(from * size, size).CopyTo(ordered.AsSpan(to * size));
        }
        return ordered;
    }
}
