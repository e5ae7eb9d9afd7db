using System.Runtime.ExceptionServices;
using System.Runtime.InteropServices;

namespace Lnst.Nodes.Operators.Fused;

/// <summary>
/// Spreads a kernel over the calling thread's budget. No two pieces of work that run together write to one place, so
/// the results do not depend on the number of threads.
/// </summary>
/// <remarks>
/// On Linux the pieces run on libtorch's own OpenMP threads, which are awake from its last operation. A second pool
/// would have to be woken, and would then compete with them.
/// </remarks>
internal static unsafe class Team
{
    /// <summary>The length of each of <see cref="Ranges"/> but the last.</summary>
    public const int Grain = 8192;

    private static readonly delegate* unmanaged<delegate* unmanaged<nint, void>, nint, uint, uint, void> OpenMp =
        (delegate* unmanaged<delegate* unmanaged<nint, void>, nint, uint, uint, void>)
        (OperatingSystem.IsLinux() ? NativeRuntime.Export("GOMP_parallel") : 0);

    [ThreadStatic]
    private static int budget;

    /// <summary>The threads that the calling thread's work may use, libtorch's included.</summary>
    public static int Threads
    {
        get => Math.Max(1, budget);
        set
        {
            // OpenMP keeps its team size by thread. libtorch sets it again at a thread's first query, so that goes
            // first.
            if (budget == 0)
                get_num_threads();
            if (budget != value)
                set_num_threads(budget = value);
        }
    }

    public static void For(int count, Action<int> body)
    {
        var work = new Work(count, body);
        if (Threads == 1 || count <= 1)
        {
            work.Share();
        }
        else if (OpenMp is null)
        {
            Parallel.For(0, Math.Min(Threads, count), _ => work.Share());
        }
        else
        {
            using var handle = new GCHandle<Work>(work);
            OpenMp(&Join, GCHandle<Work>.ToIntPtr(handle), (uint)Threads, 0);
        }

        work.Failure?.Throw();
    }

    /// <summary>Calls the body with the start and end of consecutive ranges that cover 0 to count.</summary>
    public static void Ranges(int count, Action<int, int> body) =>
        For((count + Grain - 1) / Grain, piece => body(piece * Grain, Math.Min(count, (piece + 1) * Grain)));

    [UnmanagedCallersOnly]
    private static void Join(nint work) => GCHandle<Work>.FromIntPtr(work).Target.Share();

    private sealed class Work(int count, Action<int> body)
    {
        private int next = -1;

        public ExceptionDispatchInfo? Failure { get; private set; }

        /// <summary>Pieces differ widely in cost, so they are claimed one by one.</summary>
        public void Share()
        {
            try
            {
                for (int piece; Failure is null && (piece = Interlocked.Increment(ref next)) < count;)
                    body(piece);
            }
            catch (Exception failure)
            {
                // It must not cross OpenMP's frames.
                Failure = ExceptionDispatchInfo.Capture(failure);
            }
        }
    }
}
