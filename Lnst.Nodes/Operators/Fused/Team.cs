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

    [ThreadStatic]
    private static int torchThreads;

    private static int working;

    /// <summary>The most threads that the calling thread's kernels may use.</summary>
    public static int Threads => Math.Max(1, budget);

    /// <summary>
    /// Counts the calling thread as working until the result is disposed, which also frees the tensors made since.
    /// </summary>
    /// <param name="threads">The budget that all working threads share.</param>
    /// <param name="forTorch">
    /// The team for libtorch's operations. It is fixed, since their bits may depend on it.
    /// </param>
    public static IDisposable Enter(int threads, int forTorch)
    {
        // OpenMP keeps its team size by thread. libtorch sets it again at a thread's first query, so that goes first.
        if (torchThreads == 0)
            get_num_threads();
        if (torchThreads != forTorch)
            set_num_threads(torchThreads = forTorch);
        budget = threads;
        return new Shift();
    }

    public static void For(int count, Action<int> body)
    {
        // A team stalls whenever a member loses its core, so with none to spare the thread works alone. A team is never
        // cut to fit, because OpenMP would end its other threads and start them again for libtorch's next operation.
        int others = Volatile.Read(ref working) - 1, threads = torchThreads > 1 ? torchThreads : Threads;
        bool alone = count <= 1 || Threads - others <= 1 || (torchThreads <= 1 && others > 0);
        var work = new TeamWork(count, alone ? 1 : Math.Min(threads, count), body);
        if (alone)
        {
            work.Share();
        }
        else if (OpenMp is null || torchThreads <= 1)
        {
            // A second OpenMP team would make the first stop spinning between operations.
            Parallel.For(0, Math.Min(threads, count), _ => work.Share());
        }
        else
        {
            using var handle = new GCHandle<TeamWork>(work);
            OpenMp(&Join, GCHandle<TeamWork>.ToIntPtr(handle), (uint)threads, 0);
        }

        work.Failure?.Throw();
    }

    /// <summary>Calls the body with the start and end of consecutive ranges that cover 0 to count.</summary>
    public static void Ranges(int count, Action<int, int> body) =>
        For((count + Grain - 1) / Grain, piece => body(piece * Grain, Math.Min(count, (piece + 1) * Grain)));

    [UnmanagedCallersOnly]
    private static void Join(nint work) => GCHandle<TeamWork>.FromIntPtr(work).Target.Share();

    private sealed class Shift : IDisposable
    {
        private readonly DisposeScope tensors = NewDisposeScope();

        public Shift() => Interlocked.Increment(ref working);

        public void Dispose()
        {
            Interlocked.Decrement(ref working);
            tensors.Dispose();
        }
    }
}
