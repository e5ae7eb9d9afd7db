namespace Lnst.Graph;

/// <summary>Runs plans.</summary>
public static class GraphRunner
{
    /// <summary>
    /// Runs a plan on threads of its own, and blocks until it ends. However it ends, no node is running by then,
    /// every node is disposed and every value released. A plan can be run any number of times.
    /// </summary>
    /// <exception cref="NodeException">The user's input is at fault.</exception>
    /// <exception cref="NodeFailedException">A node failed in some other way.</exception>
    /// <exception cref="OperationCanceledException">The token was cancelled first.</exception>
    public static RunReport Run(this GraphPlan plan, RunOptions options, CancellationToken cancellation = default)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(options.ComputeWorkers, 1);
        ArgumentOutOfRangeException.ThrowIfNegative(options.IoWorkers);
        ArgumentOutOfRangeException.ThrowIfLessThan(options.FramesInFlight, 1);
        if (options.Store is null ? options.Handover is not null : options.Cache is not null)
            throw new ArgumentException("A Handover needs a Store, and a Store excludes a Cache.", nameof(options));

        plan = options.Rewrite is null ? plan : plan.Rewritten(options.Rewrite);

        // Another process may remove an entry that the run counts on. The next attempt resumes, and computes it.
        for (int attempt = 1; ; attempt++)
        {
            try
            {
                using var run = new GraphRun(plan, options with { DistrustsStore = attempt > 3 }, cancellation);
                return run.Execute();
            }
            catch (NodeFailedException failure) when (failure.InnerException is LostEntryException)
            {
            }
        }
    }

    /// <summary>The frames that a run would process. Opens only the sources, and fails as a run does.</summary>
    public static IReadOnlyList<int> FindFrames(
        this GraphPlan plan, RunOptions options, CancellationToken cancellation = default)
    {
        using var run = new GraphRun(plan, options with { ComputeWorkers = 1, IoWorkers = 1 }, cancellation);
        return run.Execute(sourcesOnly: true).Frames;
    }
}
