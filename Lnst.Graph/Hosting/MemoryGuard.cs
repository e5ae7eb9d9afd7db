namespace Lnst.Graph;

/// <summary>The process's memory at one moment, in bytes. File pages that the system can drop count as free.</summary>
/// <param name="Used">What the process holds.</param>
/// <param name="Left">What it can still take before the system ends it. Infinite if that is not known.</param>
public readonly record struct MemoryUse(double Used, double Left);

/// <summary>Ends a run that runs out of memory in a <see cref="MemoryExhaustedException"/>.</summary>
/// <param name="Read">Measures the memory. It is called often, on a thread of its own.</param>
public sealed record MemoryGuard(Func<MemoryUse> Read)
{
    /// <summary>Whether the run is stopped before its memory is gone. A failed allocation ends it either way.</summary>
    public bool Watches { get; init; } = true;

    /// <summary>The bytes that the user allows the process, where that is less than the system does.</summary>
    public double Limit { get; init; } = double.PositiveInfinity;

    /// <summary>Gives back to the system what the process holds but no longer uses.</summary>
    public Action? Reclaim { get; init; }

    /// <summary>Picks the exceptions that a failed allocation throws.</summary>
    public Func<Exception, bool> IsFailedAllocation { get; init; } = failure => failure is OutOfMemoryException;

    /// <summary>Names the settings that would save the most memory. It is asked before the first frame.</summary>
    public Func<RunOutline, IEnumerable<string>>? Savings { get; init; }

    /// <summary>What to name where <see cref="Savings"/> has nothing, or has not been asked yet.</summary>
    public IReadOnlyList<string> UsualSavings { get; init; } = [];

    /// <summary>
    /// Called if a stopped run's nodes go on taking memory, with only moments left. The run's record is written by
    /// then, so the host may end the process.
    /// </summary>
    public Action<MemoryExhaustedException>? LastResort { get; init; }
}

/// <summary>A run was stopped for want of memory. The message says how far it got, and what to do.</summary>
public sealed class MemoryExhaustedException : NodeException
{
    internal MemoryExhaustedException(string message, double used, IReadOnlyList<int> finished, Exception? cause)
        : base(message, cause)
    {
        Used = used;
        FinishedFrames = finished;
    }

    /// <summary>The bytes that the process held.</summary>
    public double Used { get; }

    /// <summary>The frames that every sink has written, ascending.</summary>
    public IReadOnlyList<int> FinishedFrames { get; }
}
