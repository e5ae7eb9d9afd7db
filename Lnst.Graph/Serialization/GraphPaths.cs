namespace Lnst.Graph;

/// <summary>Reads paths as graph files and command lines spell them.</summary>
internal static class GraphPaths
{
    /// <summary>A graph written on Windows must find its neighbours on a Linux farm.</summary>
    public static string Portable(string path) => Path.IsPathRooted(path) ? path : path.Replace('\\', '/');

    /// <exception cref="FormatException">The text cannot be a path on this system.</exception>
    public static string Resolve(string name, string text, string folder)
    {
        if (text.Length == 0)
            return text;
        if (text.Any(char.IsControl))
        {
            throw new FormatException(
                $"'{name}' holds a control character, as \\n or \\t becomes one. Write the path with /.");
        }

        if (!OperatingSystem.IsWindows() && text is [>= 'A' and <= 'Z' or >= 'a' and <= 'z', ':', '/' or '\\', ..])
            throw new FormatException($"'{name}' is the Windows path {text}. Give its path on this system.");

        // Not every shell expands ~ after NAME=, and nothing does in a graph file.
        return Path.GetFullPath(
            text is ['~', '/', .. var belowHome]
                ? Path.Join(Environment.GetFolderPath(Environment.SpecialFolder.UserProfile), belowHome)
                : text,
            folder);
    }
}
