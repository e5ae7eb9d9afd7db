using System.Runtime.InteropServices;

namespace Lnst.Nodes;

/// <summary>What must be settled before libtorch loads: which libtorch, and how the C runtime behaves.</summary>
internal static partial class NativeRuntime
{
    /// <summary>The environment variable that names a PyTorch folder to take libtorch from.</summary>
    public const string FolderVariable = "LNST_LIBTORCH";

    private const int TrimThreshold = -1;
    private const int MmapMax = -4;
    private const int ArenaMax = -8;

    private static readonly Lazy<PyTorchFolder?> Loaded = new(Load);

    /// <summary>The user's folder that libtorch came from, if it is not the packaged one.</summary>
    public static string? Folder => Loaded.Value?.Libraries;

    /// <exception cref="NodeException">The user's PyTorch folder cannot be used.</exception>
    public static void Prepare() => _ = Loaded.Value;

    /// <summary>Lets other threads go before the calling one, for the rest of its life.</summary>
    public static void GiveWay()
    {
        // On Linux the priority of "this process" is the thread's own.
        if (OperatingSystem.IsLinux())
            _ = SetPriority(kind: 0, id: 0, niceness: 10);
    }

    /// <summary>
    /// TorchSharp's numbers are native blocks that only the garbage collector frees. Thousands of them, left between
    /// freed grids, keep those from being used again, so a long loop calls this in every turn.
    /// </summary>
    public static void FreeScalars()
    {
        GC.Collect(0);
        GC.WaitForPendingFinalizers();
    }

    /// <summary>The address of a function of libtorch or of a library that it needs, or 0.</summary>
    public static nint Export(string name)
    {
        nint library = Loaded.Value?.Core ?? 0;
        return (library != 0 || NativeLibrary.TryLoad("torch_cpu", typeof(torch).Assembly, null, out library))
            && NativeLibrary.TryGetExport(library, name, out nint address) ? address : 0;
    }

    private static PyTorchFolder? Load()
    {
        if (OperatingSystem.IsLinux())
            Tune();
        return Environment.GetEnvironmentVariable(FolderVariable) is { Length: > 0 } folder
            ? PyTorchFolder.Load(folder)
            : null;
    }

    private static void Tune()
    {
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

    [LibraryImport("libc", EntryPoint = "setpriority")]
    private static partial int SetPriority(int kind, int id, int niceness);

    [LibraryImport("libc", EntryPoint = "mallopt")]
    private static partial int MallOpt(int parameter, int value);
}
