using System.Diagnostics;
using System.Runtime.InteropServices;

namespace Lnst.Cli;

/// <summary>
/// Starts the process over with one malloc arena, on huge pages. glibc reads that setting only at the start. Its other
/// arenas give every block over 64 MB fresh pages from the system, and keep freed memory from each other.
/// </summary>
internal static class Relaunch
{
    private const string Variable = "GLIBC_TUNABLES";

    /// <summary>Returns only if it is not called for, or fails. A user who sets the variable keeps their own.</summary>
    public static void WithOneArena()
    {
        if (!OperatingSystem.IsLinux() || Environment.GetEnvironmentVariable(Variable) is not null
            || Debugger.IsAttached || Environment.ProcessPath is not { } program)
        {
            return;
        }

        try
        {
            // Bytes, since an argument need not be valid in any encoding.
            byte[] line = File.ReadAllBytes("/proc/self/cmdline");
            nint text = Marshal.AllocHGlobal(line.Length);
            Marshal.Copy(line, 0, text, line.Length);
            var words = new List<nint>();
            for (int at = 0; at < line.Length; at++)
            {
                if (at == 0 || line[at - 1] == 0)
                    words.Add(text + at);
            }

            // The runtime would not get the name of its diagnostics socket again, and would leave the file behind.
            string sockets = $"dotnet-diagnostic-{Environment.ProcessId}-*";
            foreach (string socket in Directory.GetFiles(Path.GetTempPath(), sockets))
                File.Delete(socket);

            // The runtime compiles a method again after 30 calls. That keeps a core busy with thousands that do not
            // matter, so here it waits for 0x1000.
            _ = SetEnv("DOTNET_TC_CallCountThreshold", "1000", overwrite: 0);
            if (SetEnv(Variable, "glibc.malloc.arena_max=1:glibc.malloc.hugetlb=1", overwrite: 1) == 0)
                _ = Execute(program, [.. words, 0]);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            // The run is only slower without it.
        }
    }

    [DllImport("libc", EntryPoint = "setenv", BestFitMapping = false)]
    private static extern int SetEnv(
        [MarshalAs(UnmanagedType.LPUTF8Str)] string name,
        [MarshalAs(UnmanagedType.LPUTF8Str)] string value,
        int overwrite);

    [DllImport("libc", EntryPoint = "execv", BestFitMapping = false)]
    private static extern int Execute([MarshalAs(UnmanagedType.LPUTF8Str)] string program, nint[] arguments);
}
