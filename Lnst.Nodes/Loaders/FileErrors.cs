namespace Lnst.Nodes.Loaders;

internal static class FileErrors
{
    /// <summary>What is wrong with a file, found by trying to open it.</summary>
    public static IEnumerable<string> Of(Func<object> open)
    {
        try
        {
            open();
            return [];
        }
        catch (InvalidFileException fault)
        {
            return [fault.Message];
        }
    }

    /// <summary>What is wrong with a loader's path.</summary>
    public static IEnumerable<string> OfCache(string path, Func<object> open, Func<string, string> hint) =>
        path.Length == 0 ? [$"No cache is given. Use {hint("path=FOLDER")} or name a file or a pattern."] : Of(open);

    /// <summary>Reads a frame for a look at it. A damaged one is an error only if the run needs it.</summary>
    public static T? OrNull<T>(Func<T> read)
        where T : class
    {
        T? result = null;
        return Of(() => result = read()).Any() ? null : result;
    }
}
