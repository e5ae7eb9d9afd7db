namespace Lnst.Graph;

/// <summary>What came of a job. The result and the state live as long as the job's references.</summary>
/// <param name="Result">Null for a sink, and where nothing needs it.</param>
/// <param name="State">What a sequential node goes on from.</param>
/// <param name="Elapsed">The time in the node.</param>
/// <param name="Store">Writes to the disk cache what is to be kept. It must be called, and does not throw.</param>
internal readonly record struct JobResult(object? Result, object? State, TimeSpan Elapsed, Action? Store = null);

/// <summary>Does one frame of one stage: computes it, takes it from a cache, or skips it.</summary>
internal sealed class FrameProcessor(NodeCaller caller, RunJournal journal, DiskCachedRun? store)
{
    public JobResult Do(Stage stage, Job job, object? previous)
    {
        FrameAction action = stage.ActionAt(job.Index);
        if (action != FrameAction.Compute)
            store!.Repeat(stage, job.Index);
        if (action == FrameAction.Skip)
            return default;
        if (action == FrameAction.Checkpoint)
            return Restore(stage, job);

        int? frame = stage.FrameAt(job.Index);
        journal.Publish(new NodeStarted(stage.Plan.Id, frame));
        var entries = new List<(string Key, EntryWriter Entry)>();
        try
        {
            JobResult outcome = stage.Cached?.ReusedAt(job.Index) is { } reused ? new(reused, null, TimeSpan.Zero)
                : action == FrameAction.Restore ? Restore(stage, job)
                : Compute(stage, job, previous, entries);
            if (outcome.Result is null && stage.Plan.Type.Kind != NodeKind.Sink)
                throw new InvalidOperationException("The node returned null.");

            stage.Cached?.Offer(job.Index, outcome.Result!);
            journal.Publish(new NodeFinished(stage.Plan.Id, frame, outcome.Elapsed, outcome.Result));
            return entries.Count == 0 ? outcome : outcome with { Store = () => Store(stage, frame, entries) };
        }
        catch
        {
            entries.ForEach(pending => pending.Entry.Owners.Dispose());
            throw;
        }
    }

    private JobResult Compute(Stage stage, Job job, object? previous, List<(string Key, EntryWriter Entry)> entries) =>
        Call(stage, job, "frame", node =>
        {
            if (store is not { IsStoring: true })
                return node.CallProcess(job.Window, previous);

            (object? Result, object? State) made = default;
            List<RunEvent> messages = NodeContext.CaptureMessages(() => made = node.CallProcess(job.Window, previous));
            if (messages.Count > 0)
                entries.Add((StoredMessages.KeyOf(stage.Stored!.Keys[job.Index]), StoredMessages.Write(messages)));
            stage.Stored!.Save(node, job.Index, made.Result, made.State, entries);
            return made;
        });

    private JobResult Restore(Stage stage, Job job) =>
        Call(stage, job, "restore", node => stage.Stored!.Restore(node, job.Index, job.Window.Centre));

    private JobResult Call(Stage stage, Job job, string phase, Func<Node, (object?, object?)> call)
    {
        (object? result, object? state) = (null, null);
        TimeSpan elapsed = caller.Call(stage, phase, stage.FrameAt(job.Index), () =>
        {
            (result, state) = call(stage.Plan.At(stage.Node, stage.Frames[job.Index]));
            job.References.Add(new RetainedValue(result));
            job.References.Add(new RetainedValue(state));
        });
        return new JobResult(result, state, elapsed);
    }

    // Also while the run is stopping: the work is done, and the next run should not have to do it again.
    private void Store(Stage stage, int? frame, List<(string Key, EntryWriter Entry)> entries)
    {
        foreach ((string key, EntryWriter entry) in entries)
        {
            caller.Guard(stage, frame, () =>
            {
                using (entry.Owners)
                    caller.Call(stage, "store", frame, () => store!.Store(key, entry));
            });
        }
    }
}
