namespace Lnst.Editor.Editing;

/// <summary>What a path's name tells, and how a graph spells it.</summary>
internal static class FilePaths
{
    public static bool IsGraph(string path) => Path.GetExtension(path).ToUpperInvariant() is ".LNST" or ".LNSTB";

    /// <summary>Relative for what lies in a saved graph's folder, so that the folder can move as a whole.</summary>
    public static string AsWritten(string path, GraphDocument graph)
    {
        path = Path.TrimEndingDirectorySeparator(path);
        string relative = Path.GetRelativePath(graph.Folder, path).Replace(Path.DirectorySeparatorChar, '/');
        return graph.FilePath is null || relative.Split('/')[0] == ".." ? path : relative;
    }

    public static bool IsFileError(Exception failure) =>
        failure is IOException or UnauthorizedAccessException or GraphException;
}
