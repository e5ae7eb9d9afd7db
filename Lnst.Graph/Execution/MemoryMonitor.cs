using System.Diagnostics;

namespace Lnst.Graph;

/// <summary>Reads the memory while a run lasts, and stops the run as late as is safe.</summary>
/// <remarks>
/// Nothing tells whether a growing run is about to level off, so every byte of margin may stop one that would fit. The
/// margin is therefore only what the stop itself takes at the present rate of growth, and never over the reserve.
/// </remarks>
internal sealed class MemoryMonitor : IDisposable
{
    /// <summary>Seconds in which to reclaim, to write the record and to tell the user.</summary>
    private const double Reaction = 0.1;

    private const int ShortestPause = 2;
    private const int LongestPause = 200;

    /// <summary>Bytes a second, beyond what the threads can touch of fresh memory.</summary>
    private static readonly double FastestGrowth = 10e9 * Math.Min(Environment.ProcessorCount, 8);

    private readonly ManualResetEventSlim ended = new(initialState: false, spinCount: 0);
    private readonly MemoryGuard guard;
    private readonly Action<MemoryShortage> stop;
    private readonly Action lastResort;
    private readonly Thread thread;

    public MemoryMonitor(MemoryGuard guard, Action<MemoryShortage> stop, Action lastResort)
    {
        (this.guard, this.stop, this.lastResort) = (guard, stop, lastResort);
        thread = new Thread(KeepWatch) { IsBackground = true, Name = "lnst memory" };
        thread.Start();
    }

    public void Dispose()
    {
        ended.Set();
        thread.Join();
        ended.Dispose();
    }

    private static double ReserveOf(double total) => Math.Clamp(total / 20, 64e6, 1e9);

    private void KeepWatch()
    {
        do
        {
            try
            {
                Watch();
                return;
            }
            catch (OutOfMemoryException)
            {
                // The managed heap is full. A node will meet that too, or else it passes.
            }
        }
        while (!ended.Wait(ShortestPause));
    }

    private void Watch()
    {
        if (AwaitShortage() is not { } found)
            return;
        stop(MemoryShortage.Of(found.Use, found.IsOwnLimit ? guard.Limit : null));

        // Nodes see a cancellation only between their steps, and one step can take all that is left.
        for (Reading now = Read(); now.Left >= Math.Max(found.Left / 2, found.Reserve / 8); now = Read())
        {
            if (Pause(now))
                return;
        }

        lastResort();
    }

    /// <summary>Null if the run ends first.</summary>
    private Reading? AwaitShortage()
    {
        double reclaimBelow = double.PositiveInfinity;
        for (Reading before = Read(); !Pause(before);)
        {
            Reading now = Read();
            double growth = (before.Left - now.Left) / Stopwatch.GetElapsedTime(before.Time, now.Time).TotalSeconds;
            double margin = now.IsOwnLimit || !double.IsFinite(growth)
                ? now.Reserve
                : Math.Clamp(growth * Reaction, now.Reserve / 4, now.Reserve);

            // Also ahead of need, so that little is left to do when time is short; but only at each new low, since
            // the run must then touch those pages afresh.
            if (now.Left < Math.Max(margin, Math.Min(reclaimBelow, 4 * now.Reserve)))
            {
                reclaimBelow = now.Left - now.Reserve;
                guard.Reclaim?.Invoke();
                now = Read();
            }

            if (now.Left < margin)
                return now;
            before = now;
        }

        return null;
    }

    /// <summary>Waits for less time than the memory can last, and tells whether the run has ended.</summary>
    private bool Pause(Reading last) =>
        ended.Wait((int)Math.Clamp(1000 * (last.Left - last.Reserve) / FastestGrowth, ShortestPause, LongestPause));

    /// <summary>Nothing ends the process at the user's own limit, so its reserve lies above it.</summary>
    private Reading Read()
    {
        MemoryUse use = guard.Read();
        var system = new Reading(use, use.Left, ReserveOf(use.Used + use.Left), IsOwnLimit: false);
        double reserve = ReserveOf(guard.Limit);
        var own = new Reading(use, guard.Limit + reserve - use.Used, reserve, IsOwnLimit: true);
        return own.Left < system.Left ? own : system;
    }

    private sealed record Reading(MemoryUse Use, double Left, double Reserve, bool IsOwnLimit)
    {
        public long Time { get; } = Stopwatch.GetTimestamp();
    }
}
