namespace Lnst.Graph;

/// <summary>File work that may fail: another run may have done it first, or this user may not do it.</summary>
internal static class BestEffort
{
    /// <summary>Whether it succeeded.</summary>
    public static bool Try(Action work)
    {
        try
        {
            work();
            return true;
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }
}
