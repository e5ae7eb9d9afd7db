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
}
