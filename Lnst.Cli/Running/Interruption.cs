using System.Diagnostics;
using System.Runtime.InteropServices;

namespace Lnst.Cli.Running;

/// <summary>
/// Turns Ctrl+C and SIGTERM into a cancellation, and ends the process if a node is too slow to notice. That is as
/// safe as any kill: files take their names only when they are whole.
/// </summary>
internal sealed class Interruption : IDisposable
{
    // What is left of two seconds goes to the last message, and to the system's freeing of the memory.
    private readonly TimeSpan grace = ExitWait.Or(1.4);
    private readonly TimeSpan lastWords = ExitWait.Or(0.1);

    private readonly CancellationTokenSource source = new();
    private readonly PosixSignalRegistration[] registrations;
    private int signals;

    public Interruption() => registrations =
    [
        PosixSignalRegistration.Create(PosixSignal.SIGINT, Handle),
        PosixSignalRegistration.Create(PosixSignal.SIGTERM, Handle),
    ];

    public CancellationToken Token => source.Token;

    // The source is left undisposed, as a handler may still be running. It has no timer, so nothing leaks.
    public void Dispose()
    {
        foreach (PosixSignalRegistration registration in registrations)
            registration.Dispose();
    }

    private void EndProcess()
    {
        Thread.Sleep(grace);

        // On a thread of its own, since a pipe that nobody reads would block it.
        var speaker = new Thread(() =>
        {
            if (!Console.IsOutputRedirected)
                Console.CursorVisible = true;
            ExitStatus.Explain(new OperationCanceledException(), Console.Error);
        });
        speaker.Start();
        speaker.Join(lastWords);

        // Environment.Exit would run libtorch's destructors under the threads that are still using it.
        if (OperatingSystem.IsWindows())
            _ = TerminateProcess(Process.GetCurrentProcess().Handle, ExitStatus.Interrupted);
        else
            ExitAtOnce(ExitStatus.Interrupted);
    }

    [DllImport("libc", EntryPoint = "_exit")]
    private static extern void ExitAtOnce(int status);

    [DllImport("kernel32")]
    private static extern int TerminateProcess(IntPtr process, int status);

    private void Handle(PosixSignalContext signal)
    {
        signal.Cancel = true;
        if (Interlocked.Increment(ref signals) == 1)
            new Thread(EndProcess) { IsBackground = true }.Start();
        source.Cancel();
    }
}
