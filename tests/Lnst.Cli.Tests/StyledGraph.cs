namespace Lnst.Cli.Tests;

/// <summary>The shipped smoke graph at a size for tests.</summary>
internal static class StyledGraph
{
    public const int Length = 12;

    public static string[] Arguments { get; } =
    [
        "smoke", "--threads", "1",
        .. new[]
        {
            "simulation.resolution=24", $"simulation.length={Length}", "simulation.preroll=24", "scale=0.25",
            "render.size=48", "before.size=48", "after.size=48", "optimize.firstSteps=3", "optimize.steps=2",
        }.SelectMany(setting => new[] { "--set", setting }),
    ];

    /// <summary>A checksum of each file under a folder, by relative path, but for records and a farm's own.</summary>
    public static SortedDictionary<string, string> Results(string folder) => new(
        Directory.GetFiles(folder, "*", SearchOption.AllDirectories)
            .Select(file => Path.GetRelativePath(folder, file))
            .Where(name => name != "run.json" && !name.StartsWith("farm", StringComparison.Ordinal))
            .ToDictionary(name => name, name => Convert.ToHexString(
                System.Security.Cryptography.SHA256.HashData(File.ReadAllBytes(Path.Combine(folder, name))))),
        StringComparer.Ordinal);
}
