using System.Buffers;
using System.Buffers.Text;
using System.Text;
using System.Xml.Linq;
using K4os.Compression.LZ4;

namespace Lnst.Formats;

/// <summary>Decodes a VTK XML file's arrays: text, base64 or raw; inline or appended; plain, zlib or LZ4.</summary>
internal sealed class XmlVtkData(XElement root, ReadOnlyMemory<byte> appended)
{
    private readonly bool bigEndian = (string?)root.Attribute("byte_order") == "BigEndian";
    private readonly bool wideHeaders = (string?)root.Attribute("header_type") == "UInt64";
    private readonly string compressor = (string?)root.Attribute("compressor") ?? "";

    public static bool IsNumeric(XElement array) => TypeOf(array) is not null;

    public Array Read(XElement array, long count)
    {
        ScalarType type = TypeOf(array) ?? throw new InvalidDataException("its points are not numbers.");
        if (count == 0)
            return type.NewArray(0);
        string format = ((string?)array.Attribute("format") ?? "ascii").ToLowerInvariant();
        byte[] inline = Encoding.UTF8.GetBytes(string.Concat(array.Nodes().OfType<XText>().Select(text => text.Value)));
        using var reader = new ByteReader(new MemoryStream(format switch
        {
            "appended" => Appended(XmlVtkReader.Number(array, "offset")),
            "binary" => FromBase64(inline),
            _ => inline,
        }))
        {
            BigEndian = bigEndian,
        };
        if (format is not ("appended" or "binary"))
            return ReadText(reader, (string?)array.Attribute("Name") ?? "", type, count);
        if (compressor.Length > 0)
            return type.ToArray(Decompress(reader, count * type.Size()), bigEndian);
        return ReadSize(reader) == count * type.Size() ? reader.Numbers(type, count) : throw Damaged();
    }

    private static ScalarType? TypeOf(XElement array) => (string?)array.Attribute("type") switch
    {
        "Float32" => ScalarType.Float,
        "Float64" => ScalarType.Double,
        var name => Enum.GetValues<ScalarType>().Cast<ScalarType?>().FirstOrDefault(type => type.ToString() == name),
    };

    private static Array ReadText(ByteReader reader, string name, ScalarType type, long count)
    {
        try
        {
            Array values = reader.TextNumbers(type, count);
            return reader.SkipSpace() ? throw reader.Error($"there are more than {count} values") : values;
        }
        catch (Exception error) when (error is InvalidDataException or EndOfStreamException)
        {
            string cause = error is InvalidDataException ? error.Message : $"there are fewer than {count} values.";
            throw new InvalidDataException($"in array '{TextScanner.Printable(name)}', {cause}");
        }
    }

    private static InvalidDataException Damaged() =>
        new("it is damaged: an array's data does not match its number of points. Write or copy it again.");

    /// <summary>An array's header and data may be encoded separately, which leaves padding in the middle.</summary>
    private static byte[] FromBase64(ReadOnlySpan<byte> text)
    {
        byte[] bytes = new byte[text.Length / 4 * 3 + 3];
        int length = 0;
        while (!(text = text.TrimStart(" \t\r\n"u8)).IsEmpty)
        {
            int end = text.IndexOf((byte)'=') is >= 0 and int padding ? padding + 1 : text.Length;
            end += text[end..].StartsWith("="u8) ? 1 : 0;
            OperationStatus status = Base64.DecodeFromUtf8(text[..end], bytes.AsSpan(length), out _, out int written);
            if (status != OperationStatus.Done)
                throw Damaged();
            length += written;
            text = text[end..];
        }
        return bytes[..length];
    }

    private byte[] Appended(long offset)
    {
        if (offset < 0 || offset > appended.Length)
            throw new EndOfStreamException();
        long end = root.Descendants("DataArray").Select(other => XmlVtkReader.Number(other, "offset", otherwise: 0))
            .Where(other => other > offset).Append(appended.Length).Min();
        ReadOnlySpan<byte> data = appended.Span[(int)offset..(int)end];
        return (string?)root.Element("AppendedData")?.Attribute("encoding") == "raw"
            ? data.ToArray()
            : FromBase64(data.IndexOf((byte)'<') is >= 0 and int closingTag ? data[..closingTag] : data);
    }

    private long ReadSize(ByteReader reader) => wideHeaders ? reader.Int64() : (uint)reader.Int32();

    /// <summary>The header is the number of blocks, their size, the last one's size, and the packed sizes.</summary>
    private byte[] Decompress(ByteReader reader, long size)
    {
        if (compressor is not ("vtkZLibDataCompressor" or "vtkLZ4DataCompressor"))
            throw new InvalidDataException($"it uses {TextScanner.Printable(compressor)}. Save it with zlib or LZ4.");
        int blocks = reader.Claim(ReadSize(reader), 4, "blocks");
        long blockSize = ReadSize(reader);
        ReadSize(reader);
        long[] packedSizes = [.. Enumerable.Range(0, blocks).Select(_ => ReadSize(reader))];
        byte[] bytes = new byte[Limits.CheckCount(size, 1, reader.Remaining * Limits.DeflateRatio, "bytes")];
        Span<byte> rest = bytes;
        foreach (long packedSize in packedSizes)
        {
            Span<byte> block = rest[..(int)Math.Clamp(blockSize, 0, rest.Length)];
            ReadOnlySpan<byte> packed = reader.Take(packedSize);
            int unpacked = compressor == "vtkLZ4DataCompressor"
                ? LZ4Codec.Decode(packed, block)
                : Zlib.Decode(packed, block);
            rest = unpacked == block.Length ? rest[unpacked..] : throw Damaged();
        }
        return rest.IsEmpty ? bytes : throw Damaged();
    }
}
