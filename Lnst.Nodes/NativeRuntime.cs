using System.Runtime.InteropServices;

namespace Lnst.Nodes;

/// <summary>Settings of the C runtime that must be made before libtorch loads.</summary>
internal static partial class NativeRuntime
{
    private const int TrimThreshold = -1;
    private const int MmapThreshold = -3;
    private const int ArenaMax = -8;

    public static void Prepare()
    {
        if (!OperatingSystem.IsLinux())
            return;

        // Idle OpenMP threads spin for milliseconds by default, on the cores that the fused kernels need next.
        _ = SetEnv("GOMP_SPINCOUNT", "3000", overwrite: 0);

        // Every step frees and allocates the same few grids. Left alone, glibc returns them to the system each time,
        // and the page faults cost more than the arithmetic.
        _ = MallOpt(MmapThreshold, 1 << 30);
        _ = MallOpt(TrimThreshold, 1 << 30);
        _ = MallOpt(ArenaMax, 1);
    }

    [LibraryImport("libc", EntryPoint = "setenv", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int SetEnv(string name, string value, int overwrite);

    [LibraryImport("libc", EntryPoint = "mallopt")]
    private static partial int MallOpt(int parameter, int value);
}
