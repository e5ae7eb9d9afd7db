using System.Buffers;
using System.Globalization;
using System.Text;

namespace Lnst.Formats;

/// <summary>Lines, words and numbers of the text formats, with any line ending and in any locale.</summary>
internal static class TextScanner
{
    private const int LongestLine = 1 << 14;
    private const int LongestWord = 512;

    /// <summary>Classic .geo puts a point's attributes in parentheses.</summary>
    private static readonly SearchValues<byte> Separators = SearchValues.Create(" \t\r\n\f\v\x1a()"u8);

    /// <summary>The rest of the line, without its ending or outer spaces.</summary>
    public static string Line(this ByteReader reader)
    {
        ReadOnlySpan<byte> ahead = reader.Peek(LongestLine);
        int length = ahead.IndexOfAny("\r\n"u8);
        if (length < 0 && ahead.Length is 0 or LongestLine)
            throw ahead.IsEmpty ? new EndOfStreamException() : reader.Error("the line is too long to be a header");
        string line = reader.Text(length < 0 ? ahead.Length : length).Trim();
        reader.Skip(reader.Peek(2).SequenceEqual("\r\n"u8) ? 2 : Math.Min(1, reader.Remaining));
        return line;
    }

    /// <summary>The words of the next line that has any; none at the end of the file.</summary>
    public static string[] Words(this ByteReader reader) =>
        reader.SkipSpace() ? reader.Line().Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries) : [];

    /// <summary>Returns whether anything is left.</summary>
    public static bool SkipSpace(this ByteReader reader)
    {
        while (reader.Peek(64) is { IsEmpty: false } ahead)
        {
            int spaces = ahead.IndexOfAnyExcept(Separators);
            reader.Skip(spaces < 0 ? ahead.Length : spaces);
            if (spaces >= 0)
                return true;
        }
        return false;
    }

    public static bool NextIs(this ByteReader reader, string keyword) =>
        Ascii.EqualsIgnoreCase(reader.Peek(keyword.Length), keyword);

    public static ReadOnlySpan<byte> Word(this ByteReader reader)
    {
        if (!reader.SkipSpace())
            throw new EndOfStreamException();
        ReadOnlySpan<byte> ahead = reader.Peek(LongestWord);
        return reader.Take(ahead.IndexOfAny(Separators) is >= 0 and var length ? length : ahead.Length);
    }

    /// <summary>Parses numbers into float[], int[] or long[], whichever suits the type.</summary>
    public static Array TextNumbers(this ByteReader reader, ScalarType type, long count)
    {
        Array values = type.NewArray(reader.Claim(count, 1, "values"));
        for (int i = 0; i < values.Length; i++)
            reader.ReadNumber(values, i);
        return values;
    }

    public static void ReadNumber(this ByteReader reader, Array target, int index)
    {
        if (target is float[] floats)
            floats[index] = (float)reader.Real(reader.Word());
        else if (target is int[] ints)
            ints[index] = (int)reader.Integer();
        else
            ((long[])target)[index] = reader.Integer();
    }

    public static long Integer(this ByteReader reader)
    {
        ReadOnlySpan<byte> word = reader.Word();
        return long.TryParse(word, NumberStyles.Integer, CultureInfo.InvariantCulture, out long value)
            ? value
            : (long)reader.Real(word);
    }

    /// <summary>A count among a header line's words.</summary>
    public static int Count(this ByteReader reader, string word) =>
        int.TryParse(word, NumberStyles.Integer, CultureInfo.InvariantCulture, out int count) && count >= 0
            ? count
            : throw reader.Error($"'{Printable(word)}' is not a count");

    /// <summary>An error that names the line of what was read last.</summary>
    public static InvalidDataException Error(this ByteReader reader, string cause)
    {
        long end = reader.Position - 1, line = 1;
        for (reader.Position = 0; reader.Position < end;)
            line += reader.Take(Math.Min(end - reader.Position, LongestLine)).Count((byte)'\n');
        return new InvalidDataException($"line {line}: {cause}.");
    }

    /// <summary>Damaged files put anything in a word, and it goes to a terminal.</summary>
    public static string Printable(string text) =>
        string.Concat(text.Take(40).Select(c => char.IsControl(c) ? '?' : c));

    private static double Real(this ByteReader reader, ReadOnlySpan<byte> word)
    {
        if (double.TryParse(word, NumberStyles.Float, CultureInfo.InvariantCulture, out double value))
        {
            reader.Skip(double.IsNaN(value) && reader.NextIs("(ind)") ? "(ind)".Length : 0);
            return value;
        }

        // What else C's printf makes of NaN and infinity, on Unix and on Windows.
        string text = Encoding.UTF8.GetString(word);
        switch (text.TrimStart('+', '-').TrimEnd('0').ToLowerInvariant())
        {
            case "inf" or "1.#inf":
                return text[0] == '-' ? double.NegativeInfinity : double.PositiveInfinity;
            case "1.#ind" or "1.#qnan":
                return double.NaN;
            default:
                string remedy = text.Contains(',') ? ". Export with decimal points, and spaces between numbers" : "";
                throw reader.Error($"'{Printable(text)}' is not a number{remedy}");
        }
    }
}
