using System.Runtime.CompilerServices;

namespace Lnst.Tests;

/// <summary>Keeps any lnst that a test starts away from the user's own disk cache.</summary>
internal static class PrivateCache
{
    [ModuleInitializer]
    public static void Install()
    {
        var folder = new ScratchFolder();
        Environment.SetEnvironmentVariable("LNST_CACHE", folder.Path);
        AppDomain.CurrentDomain.ProcessExit += (_, _) => folder.Dispose();
    }
}
