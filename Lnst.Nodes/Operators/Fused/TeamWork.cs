using System.Runtime.ExceptionServices;

namespace Lnst.Nodes.Operators.Fused;

/// <summary>
/// The pieces of a kernel, dealt out in runs. A member keeps to its own run, where the last kernel's results are likely
/// in its core's cache. Pieces differ widely in cost, so it then takes what is left from the ends of the others.
/// </summary>
internal sealed class TeamWork
{
    private readonly int caller = Environment.CurrentManagedThreadId;
    private readonly Action<int> body;

    /// <summary>Each run's next piece in the lower half, and its end in the upper.</summary>
    private readonly long[] runs;

    private int helpers;

    public TeamWork(int count, int members, Action<int> body)
    {
        this.body = body;
        runs = new long[members];
        for (long member = 0; member < members; member++)
            runs[member] = count * (member + 1) / members << 32 | count * member / members;
    }

    public ExceptionDispatchInfo? Failure { get; private set; }

    /// <summary>Returns when no piece is left to start.</summary>
    public void Share()
    {
        try
        {
            int own = Environment.CurrentManagedThreadId == caller ? 0 : Interlocked.Increment(ref helpers);
            for (int step = 0; step < runs.Length; step++)
            {
                ref long run = ref runs[(own + step) % runs.Length];
                while (Failure is null && Take(ref run, last: step > 0) is >= 0 and var piece)
                    body(piece);
            }
        }
        catch (Exception failure)
        {
            // It must not cross OpenMP's frames.
            Failure = ExceptionDispatchInfo.Capture(failure);
        }
    }

    private static int Take(ref long run, bool last)
    {
        while (true)
        {
            long seen = Volatile.Read(ref run);
            var (next, end) = ((int)seen, (int)(seen >> 32));
            if (next >= end)
                return -1;
            if (Interlocked.CompareExchange(ref run, last ? seen - (1L << 32) : seen + 1, seen) == seen)
                return last ? end - 1 : next;
        }
    }
}
