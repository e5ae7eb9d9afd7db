namespace Lnst.Nodes.Operators.Fused;

/// <summary>
/// Spreads a kernel over the thread budget. The pieces of work never depend on the number of threads, and no two that
/// run together write to one place, so the results do not either.
/// </summary>
internal sealed class Team(int threads)
{
    private const int Grain = 8192;

    private readonly ParallelOptions options = new() { MaxDegreeOfParallelism = threads };

    public int Threads => threads;

    public void For(int count, Action<int> body)
    {
        // Pieces differ widely in cost, so they are claimed one by one.
        int next = -1;
        Parallel.For(0, Math.Min(threads, count), options, _ =>
        {
            for (int piece; (piece = Interlocked.Increment(ref next)) < count;)
                body(piece);
        });
    }

    /// <summary>Calls the body with the start and end of consecutive ranges that cover 0 to count.</summary>
    public void Ranges(int count, Action<int, int> body) =>
        For((count + Grain - 1) / Grain, piece => body(piece * Grain, Math.Min(count, (piece + 1) * Grain)));
}
