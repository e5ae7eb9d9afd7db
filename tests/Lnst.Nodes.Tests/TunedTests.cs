using System.Runtime.CompilerServices;

namespace Lnst.Tests;

/// <summary>Tests that compute run in a process that is tuned as lnst's is.</summary>
internal static class TunedTests
{
    /// <summary>The environment variable that leaves the process as it is.</summary>
    public const string Off = "LNST_TEST_UNTUNED";

    public static bool IsWanted => Environment.GetEnvironmentVariable(Off) is null;

    [ModuleInitializer]
    public static void Install()
    {
        if (IsWanted)
            Nodes.ProcessTuning.Apply();
    }
}
