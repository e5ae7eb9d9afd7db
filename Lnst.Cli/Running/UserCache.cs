using System.CommandLine;
using Lnst.Nodes;

namespace Lnst.Cli.Running;

/// <summary>The disk cache that the environment names, or else the one in the user's own cache folder.</summary>
internal static class UserCache
{
    public const string FolderVariable = "LNST_CACHE";
    public const string SizeVariable = "LNST_CACHE_SIZE";

    private const string UsualSize = "20G";

    public static Option<bool> Off { get; } = new("--no-cache")
    {
        Description = "Turns the disk cache off, so nothing is reused and the run cannot be resumed. See `lnst cache`.",
    };

    /// <summary>Null for a user without a home, unless the environment names a folder.</summary>
    public static DiskCache? Open() =>
        Folder() is { } folder ? new DiskCache(folder, Capacity()) { States = BuiltInStates.Formats } : null;

    public static DiskCache? For(ParseResult parsed) => parsed.GetValue(Off) ? null : Open();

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
        return ByteSize.Parse(text) ?? throw new UsageException($"{SizeVariable} is '{text}'. {ByteSize.Advice}");
    }
}
