namespace Lnst.Nodes.Sources;

internal static class Faults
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

    /// <summary>What is wrong with a loader's path. A node does not know its id yet, so hints lack it.</summary>
    public static IEnumerable<string> OfCache(string path, Func<Func<string, string>, object> open) => path.Length == 0
        ? ["No cache is given. Set 'path' to a folder, a file or a pattern."]
        : Of(() => open(setting => setting));

    /// <summary>Reads a frame for a look at it. A damaged one is an error only if the run needs it.</summary>
    public static T? OrNull<T>(Func<T> read)
        where T : class
    {
        T? result = null;
        return Of(() => result = read()).Any() ? null : result;
    }
}
