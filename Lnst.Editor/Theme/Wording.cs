using System.Globalization;
using System.Text.RegularExpressions;

namespace Lnst.Editor.Theme;

/// <summary>Turns names and figures into what people read.</summary>
internal static partial class Wording
{
    /// <summary><c>velocityPath</c> as "Velocity path", and <c>weightB</c> as "Weight B".</summary>
    public static string Label(string name) =>
        Capitalised(WordStart().Replace(name.Replace('-', ' '), start => $" {start.Value.ToLowerInvariant()}"))
            is var label && label is [.., ' ', var letter] ? label[..^1] + char.ToUpperInvariant(letter) : label;

    public static string Capitalised(string text) =>
        text.Length == 0 ? text : char.ToUpperInvariant(text[0]) + text[1..];

    public static string Duration(TimeSpan time) => time.TotalSeconds switch
    {
        < 1 => string.Create(CultureInfo.InvariantCulture, $"{time.TotalMilliseconds:0} ms"),
        < 60 => string.Create(CultureInfo.InvariantCulture, $"{time.TotalSeconds:0.0} s"),
        _ => $"{(int)time.TotalMinutes} min {time.Seconds} s",
    };

    public static string Count(int number, string noun) => $"{number} {noun}{(number == 1 ? "" : "s")}";

    [GeneratedRegex("(?<=[a-z])[A-Z]")]
    private static partial Regex WordStart();
}
