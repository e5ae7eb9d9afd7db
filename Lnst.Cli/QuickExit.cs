using System.Runtime.InteropServices;

namespace Lnst.Cli;

/// <summary>Spares the process libtorch's destructors, which take a tenth of a second to free memory.</summary>
internal static class QuickExit
{
    /// <summary>
    /// Call it once all work is done. The runtime still shuts down as usual. The C library then calls its handlers,
    /// the latest first, and this one is _exit itself.
    /// </summary>
    public static void Arrange()
    {
        nint process = NativeLibrary.GetMainProgramHandle();
        if (OperatingSystem.IsLinux() && NativeLibrary.TryGetExport(process, "on_exit", out _)
            && NativeLibrary.TryGetExport(process, "_exit", out nint exit) && Flush(stream: 0) == 0)
        {
            _ = OnExit(exit, argument: 0);
        }
    }

    [DllImport("libc", EntryPoint = "fflush")]
    private static extern int Flush(nint stream);

    [DllImport("libc", EntryPoint = "on_exit")]
    private static extern int OnExit(nint handler, nint argument);
}
