using System.CommandLine;
using System.Globalization;
using System.Text.RegularExpressions;
using Lnst.Nodes;

namespace Lnst.Cli.Running;

/// <summary>The disk cache that the environment names, or else the one in the user's own cache folder.</summary>
internal static partial class UserCache
{
    public const string FolderVariable = "LNST_CACHE";
    public const string SizeVariable = "LNST_CACHE_SIZE";

    private const string UsualSize = "20G";
    private const string Prefixes = "KMGT";

    public static Option<bool> Off { get; } = new("--no-cache")
    {
        Description = "Computes everything, and stores nothing to resume from. See `lnst cache`.",
    };

    /// <summary>Null for a user without a home, unless the environment names a folder.</summary>
    public static DiskCache? Open() =>
        Folder() is { } folder ? new DiskCache(folder, Capacity()) { States = BuiltInStates.Formats } : null;

    public static DiskCache? For(ParseResult parsed) => parsed.GetValue(Off) ? null : Open();

    public static string Spell(long bytes)
    {
        int power = Math.Clamp((int)Math.Log10(Math.Max(1, bytes)) / 3, 1, Prefixes.Length);
        return FormattableString.Invariant($"{bytes / Math.Pow(1000, power):0.#} {Prefixes[power - 1]}B");
    }

    private static string? Variable(string name) =>
        Environment.GetEnvironmentVariable(name) is var value && string.IsNullOrWhiteSpace(value) ? null : value;

    private static string? Folder()
    {
        static string? Under(Environment.SpecialFolder root, string relative) =>
            Environment.GetFolderPath(root) is { Length: > 0 } path ? Path.Combine(path, relative) : null;

        return Variable(FolderVariable)
            ?? (OperatingSystem.IsWindows() ? Under(Environment.SpecialFolder.LocalApplicationData, @"lnst\cache")
            : Variable("XDG_CACHE_HOME") is ['/', ..] root ? Path.Combine(root, "lnst")
            : Under(Environment.SpecialFolder.UserProfile,
                OperatingSystem.IsMacOS() ? "Library/Caches/lnst" : ".cache/lnst"));
    }

    private static long Capacity()
    {
        string text = Variable(SizeVariable) ?? UsualSize;
        Match size = SizeSyntax().Match(text.ToUpperInvariant());
        if (!size.Success)
            throw new UsageException($"{SizeVariable} is '{text}'. Write a size, as in 500M, 20G or 1.5T.");
        double unit = Math.Pow(1000, 1 + Prefixes.IndexOf(size.Groups[2].Value, StringComparison.Ordinal));
        return (long)(double.Parse(size.Groups[1].Value, CultureInfo.InvariantCulture) * unit);
    }

    [GeneratedRegex(@"^\s*([0-9]{1,6}(?:\.[0-9]+)?)\s*([KMGT])B?\s*\z")]
    private static partial Regex SizeSyntax();
}
