using System.Buffers;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;

namespace Lnst.Graph;

/// <summary>The <c>.lnst</c> form: JSON as people save it, and as diffs show it best.</summary>
internal static class GraphText
{
    public static readonly JsonDocumentOptions Lenient = new()
    {
        CommentHandling = JsonCommentHandling.Skip,
        AllowTrailingCommas = true,
    };

    private static readonly JsonWriterOptions Layout = new()
    {
        Indented = true,
        NewLine = "\n",
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    public static JsonElement Read(byte[] bytes, string? file)
    {
        string text = Decode(bytes, file);
        if (string.IsNullOrWhiteSpace(text))
            throw new GraphException(file, "it is empty. Start from a copy of a shipped graph.");
        try
        {
            JsonElement root = JsonElement.Parse(text, Lenient);
            // The parser checks escapes only when a string is read, and writing reads them all.
            Write(root);
            return root;
        }
        catch (InvalidOperationException)
        {
            throw new GraphException(file, "a \\u escape in it is half of a character. Type the character itself.");
        }
        catch (JsonException failure)
        {
            throw new GraphException(file, Explain(failure, text));
        }
    }

    public static byte[] Write(JsonElement root)
    {
        var buffer = new ArrayBufferWriter<byte>();
        using (var writer = new Utf8JsonWriter(buffer, Layout))
            Write(writer, root);
        buffer.Write("\n"u8);
        return buffer.WrittenSpan.ToArray();
    }

    private static void Write(Utf8JsonWriter writer, JsonElement value)
    {
        if (value.ValueKind == JsonValueKind.Object)
        {
            writer.WriteStartObject();
            foreach (JsonProperty member in value.EnumerateObject())
            {
                writer.WritePropertyName(member.Name);
                Write(writer, member.Value);
            }

            writer.WriteEndObject();
        }
        else if (value.ValueKind == JsonValueKind.Array
            && value.EnumerateArray().All(item => item.ValueKind == JsonValueKind.Number))
        {
            // On one line, so that moving a node changes one line.
            writer.WriteRawValue($"[{string.Join(", ", value.EnumerateArray())}]");
        }
        else
        {
            value.WriteTo(writer);
        }
    }

    public static string Decode(byte[] bytes, string? file)
    {
        // JSON begins with an ASCII character, so a zero byte beside it gives away UTF-16 that has no mark.
        Encoding unmarked = bytes switch
        {
            [not 0, 0, ..] => Encoding.Unicode,
            [0, not 0, ..] => Encoding.BigEndianUnicode,
            _ => Encoding.UTF8,
        };
        using var reader = new StreamReader(new MemoryStream(bytes), unmarked, detectEncodingFromByteOrderMarks: true);
        // DOS editors end a file with Ctrl+Z, and Windows PowerShell can leave a second mark.
        string text = reader.ReadToEnd().TrimStart('\uFEFF').TrimEnd('\u001A', '\0')
            .Replace("\r\n", "\n").Replace('\r', '\n');
        if (text.Any(character => char.IsControl(character) && !char.IsWhiteSpace(character))
            && !text.AsSpan().TrimStart().StartsWith('{'))
        {
            throw new GraphException(file, "it is not text, so not a graph. Name a .lnst or .lnstb file.");
        }

        if (reader.CurrentEncoding is UTF8Encoding && !System.Text.Unicode.Utf8.IsValid(bytes))
        {
            int line = text.AsSpan(0, text.IndexOf('\uFFFD')).Count('\n') + 1;
            throw new GraphException(file, $"line {line} is in an unknown encoding. Save the file as UTF-8.");
        }

        return text;
    }

    private static string Explain(JsonException failure, string text)
    {
        string[] lines = text.Split('\n');
        int row = (int)Math.Min(failure.LineNumber ?? 0, lines.Length - 1);
        byte[] line = Encoding.UTF8.GetBytes(lines[row]);
        int column = Encoding.UTF8.GetCharCount(line, 0, (int)Math.Min(failure.BytePositionInLine ?? 0, line.Length));
        string before = lines[row][..Math.Min(column, lines[row].Length)];
        string after = lines[row][before.Length..];
        bool atEnd = string.IsNullOrWhiteSpace(after + string.Concat(lines[(row + 1)..]));

        string cause = (before, after) switch
        {
            _ when atEnd => "the file ends too soon. Close every quote, bracket and brace",
            ([.., '\\'], _) => "a backslash starts an escape. Write paths with / or \\\\",
            (_, ['\u201C' or '\u201D' or '\u201E' or '\u2018' or '\'', ..]) => "use only straight double quotes",
            (_, [var blank, ..]) when char.IsWhiteSpace(blank) && !char.IsAscii(blank) =>
                "this is a special kind of space. Replace it with a plain one",
            (_, [< ' ', ..]) => "there is a tab or an invisible control character here. Remove it",
            (_, ['N', 'a', 'N', ..] or ['I', 'n', 'f', ..]) => "only finite numbers are allowed",
            (_, ['#', ..]) => "comments begin with //",
            ([.., >= '0' and <= '9', ','], [>= '0' and <= '9', ..]) => "decimals take a point, as in 1.5",
            (_, ['"', ..]) => "a comma, a colon or a closing quote is missing before this",
            (_, []) => "a closing quote is missing",
            _ => "this is not JSON. Check the quotes, commas and braces here",
        };
        string excerpt = (before[Math.Max(0, before.Length - 40)..] + after[..Math.Min(after.Length, 40)]).Trim();
        excerpt = string.Concat(excerpt.Select(character => char.IsControl(character) ? ' ' : character));
        return $"line {row + 1}, column {column + 1}: {cause}." + (excerpt.Length > 0 ? $" Near: {excerpt}" : "");
    }
}
