using System.Runtime.InteropServices;

namespace Lnst.Nodes;

/// <summary>Loads libtorch, and reaches what TorchSharp does not offer of it and of the C runtime.</summary>
internal static partial class NativeRuntime
{
    /// <summary>The environment variable that names a PyTorch folder to take libtorch from.</summary>
    public const string FolderVariable = "LNST_LIBTORCH";

    private static readonly Lazy<PyTorchFolder?> Loaded = new(Load);

    /// <summary>The user's folder that libtorch came from, if it is not the packaged one.</summary>
    public static string? Folder => Loaded.Value?.Libraries;

    /// <summary>What to do on this platform about a native library that does not load.</summary>
    public static string Remedy => OperatingSystem.IsWindows()
        ? "Lnst needs the Microsoft Visual C++ runtime. Install the latest from "
            + "https://aka.ms/vs/17/release/vc_redist.x64.exe. If you have it, unpack or install Lnst again."
        : OperatingSystem.IsMacOS()
        ? "Lnst needs macOS 15 or later. If macOS blocks the library, run `xattr -dr com.apple.quarantine` on Lnst's "
            + "folder. If libomp is missing, run `brew install libomp`. Otherwise unpack or install Lnst again."
        : "Lnst needs glibc 2.34 and the libstdc++ of GCC 11, or later ones, as in Rocky 9, Ubuntu 22.04 and "
            + "Debian 12. If you have them, unpack or install Lnst again.";

    /// <exception cref="NodeException">libtorch does not load, or the user's PyTorch folder cannot be used.</exception>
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

    /// <summary>The loader's own words for a failure, and the <see cref="Remedy"/>.</summary>
    public static string Explain(Exception failure)
    {
        // On Linux and macOS, .NET quotes the library's name, and adds a line for each spelling that it tried.
        string[] lines = failure.Message.Split('\n', StringSplitOptions.RemoveEmptyEntries);
        string name = lines[0].Split('\'') is [_, var quoted, ..] ? quoted : "";
        bool IsAbsentSpelling(string line) => line.Contains(name, StringComparison.Ordinal)
            && line.Contains("no such file", StringComparison.OrdinalIgnoreCase);
        string reason = lines.Skip(1).FirstOrDefault(line => !IsAbsentSpelling(line)) ?? lines[^1];
        return $"{reason.Trim().TrimEnd('.')}. {Remedy}";
    }

    private static PyTorchFolder? Load()
    {
        PyTorchFolder? own = Environment.GetEnvironmentVariable(FolderVariable) is { Length: > 0 } folder
            ? PyTorchFolder.Load(folder)
            : null;

        // libtorch asks for libomp by Homebrew's path. The copy beside it has that path as its install name, and
        // macOS takes a loaded library of the right install name before it looks for the file.
        if (own is null && OperatingSystem.IsMacOS())
            _ = NativeLibrary.TryLoad("libomp.dylib", typeof(torch).Assembly, null, out _);
        try
        {
            // Left to itself, TorchSharp blames every failure on a missing NuGet package.
            _ = NativeLibrary.Load("LibTorchSharp", typeof(torch).Assembly, null);
        }
        catch (Exception failure) when (failure is DllNotFoundException or BadImageFormatException)
        {
            throw new NodeException($"libtorch does not load: {Explain(failure)}");
        }

        return own;
    }

    [LibraryImport("libc", EntryPoint = "setpriority")]
    private static partial int SetPriority(int kind, int id, int niceness);
}
