using System.Runtime.InteropServices;

namespace Lnst.Nodes;

/// <summary>Settings of the whole process that make runs faster. The library never applies them by itself.</summary>
public static partial class ProcessTuning
{
    private const int TrimThreshold = -1;
    private const int MmapMax = -4;
    private const int ArenaMax = -8;

    /// <summary>
    /// On Linux, makes glibc keep freed memory in one arena for the life of the process, and sets
    /// <c>GOMP_SPINCOUNT</c> unless it is set. Elsewhere it does nothing. Call it at the start of the program, before
    /// creating a <see cref="Compute"/>. Results are the same without it.
    /// </summary>
    public static void Apply()
    {
        if (!OperatingSystem.IsLinux())
            return;

        // Idle OpenMP threads spin for milliseconds by default, on the cores that reading and writing need.
        _ = SetEnv("GOMP_SPINCOUNT", "3000", overwrite: 0);

        // Every step frees and allocates the same few grids. Left alone, glibc returns them to the system each time,
        // and the page faults cost more than the arithmetic.
        _ = MallOpt(MmapMax, 0);
        _ = MallOpt(TrimThreshold, int.MaxValue);
        _ = MallOpt(ArenaMax, 1);
    }

    [LibraryImport("libc", EntryPoint = "setenv", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int SetEnv(string name, string value, int overwrite);

    [LibraryImport("libc", EntryPoint = "mallopt")]
    private static partial int MallOpt(int parameter, int value);
}
