using System.Globalization;

namespace Lnst.Nodes.Export;

/// <summary>The numbered files of an export, claimed at the start so that a clash is found before any work.</summary>
internal sealed class FramePaths(NodeContext context, string name, string extension)
{
    private readonly Dictionary<int, string> paths = context.Frames.ToDictionary(
        frame => frame,
        frame => context.OutputPath(string.Create(CultureInfo.InvariantCulture, $"{name}_{frame:D4}.{extension}")));

    public string this[int frame] => paths[frame];

    /// <summary>All of them, as a sink declares its outputs.</summary>
    public static string Pattern(string name, string extension) => $"{name}_####.{extension}";
}
