using System.Runtime.InteropServices;
using System.Text.RegularExpressions;

namespace Lnst.Nodes;

/// <summary>
/// A user's PyTorch or libtorch, loaded in place of the packaged one. The system's loader then binds TorchSharp to
/// these libraries, because they have the names that it asks for.
/// </summary>
/// <param name="Libraries">The folder that holds them.</param>
/// <param name="Core">The handle of torch_cpu.</param>
internal sealed partial record PyTorchFolder(string Libraries, nint Core)
{
    /// <summary>
    /// libtorch's C++ interface changes with every minor version, and TorchSharp is built for this one.
    /// </summary>
    public const string Version = "2.10";

    /// <param name="folder">The torch package, its lib folder, or an unpacked libtorch.</param>
    /// <exception cref="NodeException">It holds no libtorch, another version, or one that does not load.</exception>
    public static PyTorchFolder Load(string folder)
    {
        NodeException Error(string cause) => new($"{NativeRuntime.FolderVariable} is {folder}, {cause}");
        string libraries = ((string[])["", "lib", "torch/lib"])
            .Select(inner => Path.TrimEndingDirectorySeparator(Path.GetFullPath(Path.Combine(folder, inner))))
            .FirstOrDefault(path => File.Exists(Path.Combine(path, FileName("torch_cpu"))))
            ?? throw Error($"which holds no {FileName("torch_cpu")}. Name the folder of PyTorch's torch package.");
        if (VersionIn(Path.GetDirectoryName(libraries) ?? libraries) is { } found && found != Version)
            throw Error($"which is PyTorch {found}. Install PyTorch {Version}, the only one that TorchSharp can call.");

        // cuDNN loads its parts later, by their bare names.
        if (OperatingSystem.IsWindows() && !SetDllDirectory(libraries))
            throw Error($"which cannot be put on the DLL search path: {Marshal.GetLastPInvokeErrorMessage()}");

        // The first brings in the CUDA libraries that pip keeps in other packages.
        nint core = 0;
        foreach (string name in (string[])["torch_global_deps", "c10", "torch_cpu", "c10_cuda", "torch_cuda", "torch"])
        {
            string path = Path.Combine(libraries, FileName(name));
            if (name is not ("c10" or "torch_cpu" or "torch") && !File.Exists(path))
                continue;
            try
            {
                nint handle = NativeLibrary.Load(path);
                core = name == "torch_cpu" ? handle : core;
            }
            catch (Exception failure) when (failure is DllNotFoundException or BadImageFormatException)
            {
                throw Error($"whose {FileName(name)} does not load: {NativeRuntime.Explain(failure)}");
            }
        }

        return new PyTorchFolder(libraries, core);
    }

    private static string FileName(string library) =>
        OperatingSystem.IsWindows() ? $"{library}.dll" : $"lib{library}.{(OperatingSystem.IsMacOS() ? "dylib" : "so")}";

    /// <summary>The major and minor version, where the folder says.</summary>
    private static string? VersionIn(string root) => ((string[])["version.py", "build-version"])
        .Select(name => Path.Combine(root, name)).Where(File.Exists)
        .Select(path => Number().Match(File.ReadAllText(path))).FirstOrDefault(match => match.Success)?.Groups[1].Value;

    [GeneratedRegex("""^(?:__version__ *= *['"])?([0-9]+\.[0-9]+)""", RegexOptions.Multiline)]
    private static partial Regex Number();

    [LibraryImport("kernel32", EntryPoint = "SetDllDirectoryW", StringMarshalling = StringMarshalling.Utf16,
        SetLastError = true)]
    [return: MarshalAs(UnmanagedType.Bool)]
    private static partial bool SetDllDirectory(string folder);
}
