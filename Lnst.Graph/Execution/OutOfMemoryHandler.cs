namespace Lnst.Graph;

/// <summary>Applies a run's <see cref="MemoryGuard"/>, if it has one: stops the run, and explains why.</summary>
/// <param name="options">The run's.</param>
/// <param name="stages">The run's, once they are made.</param>
/// <param name="caller">Stops the run.</param>
/// <param name="record">Writes a failure into the run's record while nodes are still at work.</param>
internal sealed class OutOfMemoryHandler(
    RunOptions options, IReadOnlyList<Stage> stages, NodeCaller caller, Action<Exception> record)
{
    private string[] savings = [];
    private MemoryShortage? foreseen;
    private MemoryExhaustedException? stop;

    public MemoryMonitor? Watch() => options.Memory is { Watches: true } guard
        ? new MemoryMonitor(guard, Stop, () => guard.LastResort?.Invoke(stop!))
        : null;

    /// <summary>Gets the advice while there is still time and memory for it.</summary>
    public void Prepare(RunOutline outline) => savings = [.. options.Memory?.Savings?.Invoke(outline) ?? []];

    /// <summary>The failure of a run that has ended: as it is, unless it came from a lack of memory.</summary>
    public Exception? Explain(Exception? failure)
    {
        if (failure is null || options.Memory is not { } guard
            || (failure == stop ? foreseen : MemoryShortage.Behind(failure, guard)) is not { } shortage)
        {
            return failure;
        }

        // A host that lives on must not be left at the limit.
        guard.Reclaim?.Invoke();
        return Explain(shortage);
    }

    private MemoryExhaustedException Explain(MemoryShortage shortage) =>
        shortage.Explain(stages, savings is [] ? options.Memory!.UsualSavings : savings, options.Store is not null);

    private void Stop(MemoryShortage shortage)
    {
        foreseen = shortage with { Nodes = [.. stages.Where(stage => stage.IsAtWork).Select(stage => stage.Plan.Id)] };
        stop = Explain(foreseen);
        caller.Fail(stop);
        record(stop);
    }
}
