namespace Lnst.Cli.Installation;

/// <summary>The graphs that are installed beside the executable.</summary>
internal static class ShippedGraphs
{
    private static readonly string Folder = Path.Combine(AppContext.BaseDirectory, "graphs");

    public static IReadOnlyList<string> Names => Directory.Exists(Folder)
        ? [.. Directory.GetFiles(Folder, "*.lnst").Select(file => Path.GetFileNameWithoutExtension(file)).Order()]
        : [];

    public static string PathOf(string name) => Path.Combine(Folder, $"{name}.lnst");
}
