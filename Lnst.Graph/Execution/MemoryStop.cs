namespace Lnst.Graph;

/// <summary>One run's dealings with its <see cref="MemoryGuard"/>, if it has one.</summary>
/// <param name="options">The run's.</param>
/// <param name="stages">The run's, once they are made.</param>
/// <param name="caller">Stops the run.</param>
/// <param name="record">Writes a failure into the run's record while nodes are still at work.</param>
internal sealed class MemoryStop(
    RunOptions options, IReadOnlyList<Stage> stages, NodeCaller caller, Action<Exception> record)
{
    private string[] savings = [];
    private Shortage? foreseen;
    private MemoryExhaustedException? stop;

    public MemoryWatch? Watch() => options.Memory is { Watches: true } guard
        ? new MemoryWatch(guard, Stop, () => guard.LastResort?.Invoke(stop!))
        : null;

    /// <summary>Gets the advice while there is still time and memory for it.</summary>
    public void Prepare(RunOutline outline) => savings = [.. options.Memory?.Savings?.Invoke(outline) ?? []];

    /// <summary>The failure of a run that has ended: as it is, unless it came from a lack of memory.</summary>
    public Exception? Explain(Exception? failure)
    {
        if (failure is null || options.Memory is not { } guard
            || (failure == stop ? foreseen : Shortage.Behind(failure, guard)) is not { } shortage)
        {
            return failure;
        }

        // A host that lives on must not be left at the limit.
        guard.Reclaim?.Invoke();
        return Explain(shortage);
    }

    private MemoryExhaustedException Explain(Shortage shortage) =>
        shortage.Explain(stages, savings is [] ? options.Memory!.UsualSavings : savings, options.Store is not null);

    private void Stop(Shortage shortage)
    {
        foreseen = shortage with { Nodes = [.. stages.Where(stage => stage.IsAtWork).Select(stage => stage.Plan.Id)] };
        stop = Explain(foreseen);
        caller.Fail(stop);
        record(stop);
    }
}
