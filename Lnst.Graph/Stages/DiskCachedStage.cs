namespace Lnst.Graph;

/// <summary>An entry that was there when the run was planned has been removed or damaged since.</summary>
internal sealed class LostEntryException() : IOException("An entry of the cache was removed during the run.");

/// <summary>A stage's use of the disk cache: what it does about each frame, and what it stores.</summary>
internal sealed class DiskCachedStage
{
    private readonly Stage stage;
    private readonly DiskCachedRun run;
    private readonly StateFormat? format;
    private readonly Supply? supply;
    private readonly bool isWanted;
    private readonly bool carriesState;

    /// <summary>By index, whether a consumer needs the result.</summary>
    private readonly bool[] needed;

    /// <summary>The stage must be open, and its feeds joined to the cache.</summary>
    public DiskCachedStage(Stage stage, DiskCachedRun run, RunOptions options)
    {
        (this.stage, this.run) = (stage, run);
        supply = options.Handover?.Supplied.GetValueOrDefault(stage.Plan.Id);
        isWanted = options.Handover?.Wanted.Contains(stage.Plan.Id) ?? false;
        if (stage.Node is not IStoredNode)
        {
            if (isWanted || supply is not null)
                throw new ArgumentException($"Node '{stage.Plan.Id}' stores nothing to hand over.", nameof(options));
            format = options.Store!.States.FirstOrDefault(known => known.State == stage.Node.StateType);
        }

        carriesState = stage.Node is IStoredNode || (stage.Node.StateType is not null && format is not { Save: null });
        Keys = supply is null
            ? FrameKeys.Of(stage, carriesState, options)
            : [.. stage.Frames.Select(frame => FrameKeys.Of(supply.Entries(frame)))];
        Actions = new FrameAction[Keys.Length];
        needed = new bool[Keys.Length];
        Array.Fill(needed, options.Observed.Contains(stage.Plan.Id));
    }

    public string[] Keys { get; }

    public FrameAction[] Actions { get; }

    /// <summary>Chooses the least work that serves the consumers, which must have been planned.</summary>
    public void Plan()
    {
        bool stateNeeded = false;
        for (int index = Keys.Length - 1; index >= 0; index--)
        {
            FrameAction action = Actions[index] = Choose(index, stateNeeded);
            stateNeeded = action == FrameAction.Compute && carriesState;
            foreach ((Port port, Stage feed) in stage.Ports.Zip(stage.Feeds))
            {
                if (action == FrameAction.Compute)
                    Need(feed, stage.Windows[index]);
                else if (action == FrameAction.Restore && ((IStoredNode)stage.Node).Basis.Contains(port))
                    Need(feed, (index, index));
            }
        }
    }

    /// <summary>Reads a frame that is restored or is a checkpoint.</summary>
    public (object? Result, object? State) Restore(Node node, int index, Frame frame)
    {
        if (supply is not null)
        {
            (object Result, float Weight)[] results =
                [.. supply.Entries(frame.Number).Select(entry => (Supplied(node, entry.Key, frame), entry.Weight))];
            return (results is [var only] ? only.Result : supply.Blend!(results), null);
        }

        using EntryReader entry = run.Take(Keys[index]) ?? throw new LostEntryException();
        if (node is StoredSinkNode)
            _ = entry.Read<byte[]>();
        return format is null ? ((IStoredNode)node).Restore(frame, entry) : (null, format.Restore!(entry));
    }

    /// <summary>What is to be stored of a frame that has just been computed. Call it where the node ran.</summary>
    public void Save(Node node, int index, object? result, object? state, List<(string Key, EntryWriter Entry)> entries)
    {
        if (node is not IStoredNode && (format?.Save is null || state is null))
            return;
        var entry = new EntryWriter();
        entries.Add((Keys[index], entry));
        if (node is StoredSinkNode sink)
            entry.Write(Fingerprint(sink, index));
        if (node is IStoredNode stored)
            stored.Save(result, state, entry);
        else
            format!.Save!(state!, entry);
    }

    /// <summary>The checksums of a frame's files, or null if one cannot be read.</summary>
    private byte[]? Fingerprint(StoredSinkNode sink, int index)
    {
        var checksums = new List<byte>();
        bool read = sink.FilesOf(stage.Frames[index]).All(path => File.Exists(path) && BestEffort.Try(() =>
        {
            using FileStream file = File.OpenRead(path);
            checksums.AddRange(EntryFile.Hash(file, file.Length));
        }));
        return read ? [.. checksums] : null;
    }

    private void Need(Stage feed, (int First, int Last) indices)
    {
        for (int index = indices.First; index <= indices.Last; index++)
            feed.Stored!.needed[stage.IndexIn(feed, index)] = true;
    }

    private FrameAction Choose(int index, bool stateNeeded)
    {
        string key = Keys[index];
        if (supply is not null)
            return needed[index] ? CheckSupply(stage.Frames[index]) : FrameAction.Skip;
        if (stage.Node is StoredSinkNode sink)
        {
            bool IsWritten(EntryReader entry) =>
                entry.Read<byte[]?>() is { } then && Fingerprint(sink, index) is { } now && then.SequenceEqual(now);
            return run.Reserve(key, IsWritten) ? FrameAction.Restore : FrameAction.Compute;
        }

        if (isWanted && !needed[index] && !stateNeeded)
            return run.Has(key) ? FrameAction.Skip : FrameAction.Compute;

        // The end of a plan is needed too: a sink, or a node whose results the host observes.
        if (needed[index] || run.IsLeaf(stage) || (stateNeeded && stage.Node is IStoredNode))
            return stage.Node is IStoredNode && run.Reserve(key) ? FrameAction.Restore : FrameAction.Compute;
        return !stateNeeded ? FrameAction.Skip
            : format is not null && run.Reserve(key) ? FrameAction.Checkpoint
            : FrameAction.Compute;
    }

    private FrameAction CheckSupply(int frame) =>
        supply!.Entries(frame) is { Count: > 0 } entries && entries.All(entry => run.Has(entry.Key))
            ? FrameAction.Restore
            : throw new NodeException($"node '{stage.Plan.Id}', frame {frame}: {Unsupplied(frame)}");

    private object Supplied(Node node, string key, Frame frame)
    {
        using EntryReader entry = run.Open(key) ?? throw new NodeException(Unsupplied(frame.Number));
        return ((IStoredNode)node).Restore(frame, entry).Result!;
    }

    private string Unsupplied(int frame) => $"its stored result is missing or damaged. {supply!.Remedy(frame)}";
}
