using System.Runtime.InteropServices;

namespace Lnst.Cli.Running;

/// <summary>
/// Turns Ctrl+C and SIGTERM into a cancellation, and ends the process if a node is too slow to notice.
/// </summary>
internal sealed class Interruption : IDisposable
{
    // What is left of two seconds goes to the last message, and to the system's freeing of the memory.
    private readonly TimeSpan grace = ExitWait.Or(1.4);
    private readonly AbruptExit exit = new();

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
        exit.Because(new OperationCanceledException());
    }

    private void Handle(PosixSignalContext signal)
    {
        signal.Cancel = true;
        if (Interlocked.Increment(ref signals) == 1)
            new Thread(EndProcess) { IsBackground = true }.Start();
        source.Cancel();
    }
}
