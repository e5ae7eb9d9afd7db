using System.Diagnostics;
using System.Runtime.InteropServices;

namespace Lnst.Cli.Running;

/// <summary>Turns Ctrl+C and SIGTERM into a cancellation. Asking again ends the process at once.</summary>
internal sealed class Interruption : IDisposable
{
    // `timeout` and `dotnet run` pass on a signal that the process has already had from its group.
    private static readonly TimeSpan Echo = TimeSpan.FromSeconds(1);

    private readonly CancellationTokenSource source = new();
    private readonly PosixSignalRegistration[] registrations;
    private long firstSignal;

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

    private void Handle(PosixSignalContext signal)
    {
        Interlocked.CompareExchange(ref firstSignal, Stopwatch.GetTimestamp(), 0);
        signal.Cancel = Stopwatch.GetElapsedTime(firstSignal) < Echo;
        if (!signal.Cancel && !Console.IsOutputRedirected)
            Console.CursorVisible = true;
        source.Cancel();
    }
}
