using System.Globalization;
using System.Text.RegularExpressions;

namespace Lnst.Cli.Running;

/// <summary>Sizes as users write them, in powers of 1000.</summary>
internal static partial class ByteSize
{
    public const string Advice = "Write a size, as in 500M, 20G or 1.5T.";

    private const string Prefixes = "KMGT";

    /// <summary>Null for text that is no size.</summary>
    public static long? Parse(string text)
    {
        Match size = Syntax().Match(text.ToUpperInvariant());
        if (!size.Success)
            return null;
        double unit = Math.Pow(1000, 1 + Prefixes.IndexOf(size.Groups[2].Value, StringComparison.Ordinal));
        return (long)(double.Parse(size.Groups[1].Value, CultureInfo.InvariantCulture) * unit);
    }

    public static string Spell(long bytes)
    {
        int power = Math.Clamp((int)Math.Log10(Math.Max(1, bytes)) / 3, 1, Prefixes.Length);
        return FormattableString.Invariant($"{bytes / Math.Pow(1000, power):0.#} {Prefixes[power - 1]}B");
    }

    [GeneratedRegex(@"^\s*([0-9]{1,6}(?:\.[0-9]+)?)\s*([KMGT])B?\s*\z")]
    private static partial Regex Syntax();
}
