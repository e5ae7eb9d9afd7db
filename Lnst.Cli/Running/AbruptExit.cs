using System.Diagnostics;
using System.Runtime.InteropServices;

namespace Lnst.Cli.Running;

/// <summary>
/// Ends the process under nodes that are still at work. That is as safe as any kill: files take their names only when
/// they are whole.
/// </summary>
internal sealed class AbruptExit
{
    private readonly TimeSpan lastWords = ExitWait.Or(0.1);

    public void Because(Exception failure)
    {
        // On a thread of its own, since a pipe that nobody reads would block it.
        var speaker = new Thread(() =>
        {
            ExitStatus.Explain(failure, Console.Error);
            if (!Console.IsOutputRedirected)
                Console.CursorVisible = true;
        });
        speaker.Start();
        speaker.Join(lastWords);

        // Environment.Exit would run libtorch's destructors under the threads that are still using it.
        if (OperatingSystem.IsWindows())
            _ = TerminateProcess(Process.GetCurrentProcess().Handle, ExitStatus.Of(failure));
        else
            ExitAtOnce(ExitStatus.Of(failure));
    }

    [DllImport("libc", EntryPoint = "_exit")]
    private static extern void ExitAtOnce(int status);

    [DllImport("kernel32")]
    private static extern int TerminateProcess(IntPtr process, int status);
}
