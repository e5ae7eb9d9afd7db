using System.Globalization;
using System.Text.RegularExpressions;

namespace Lnst.Formats;

/// <summary>One way to read a file's name as text, a frame number, and more text.</summary>
internal readonly partial record struct FrameName(string Prefix, string Digits, string Suffix)
{
    /// <summary>What all the files of a sequence share. The extension's case does not count.</summary>
    public (string Prefix, string Suffix) Key => (Prefix, Suffix.ToLowerInvariant());

    public int Frame => int.Parse(Digits, CultureInfo.InvariantCulture);

    /// <summary>Whether a dash before the number may be its sign, as in smoke-001 beside smoke0000.</summary>
    public bool MayBeNegative => Prefix.EndsWith('-') && Digits[0] != '-';

    public FrameName Negated => new(Prefix[..^1], "-" + Digits, Suffix);

    /// <summary>Whether a number after this text is a version, a wedge or the like.</summary>
    public static bool IsTag(string prefix) => Tag().IsMatch(prefix);

    /// <summary>The readings of a name, the likeliest first.</summary>
    public static List<FrameName> Readings(string name)
    {
        List<FrameName> all = [.. Number().Matches(name).Reverse()
            .Select(number => new FrameName(name[..number.Index], number.Value, name[(number.Index + number.Length)..]))
            .Where(reading => reading.Suffix.Length > 0 || !ExtensionStart().IsMatch(reading.Prefix))];
        List<FrameName> untagged = all.FindAll(reading => !IsTag(reading.Prefix));
        return untagged.Count > 0 ? untagged : all;
    }

    /// <summary>A dash is a sign after another separator. Digits before a letter, as in 2d or 4k, are a word.</summary>
    [GeneratedRegex(@"((?<=^|[-._ ])-)?(?<![0-9])[0-9]{1,9}(?![0-9\p{L}])")]
    private static partial Regex Number();

    [GeneratedRegex(@"\.\p{L}+$")]
    private static partial Regex ExtensionStart();

    [GeneratedRegex(
        @"(?<!\p{L})(v|ver|version|lod|take|wedge|part|shot|sh|seq)$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Tag();
}
