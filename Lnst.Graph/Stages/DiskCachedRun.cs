using System.Collections.Concurrent;

namespace Lnst.Graph;

/// <summary>Reads and writes the disk cache for a run. A cache failure costs time, but never ends the run.</summary>
internal sealed class DiskCachedRun : IDisposable
{
    /// <summary>What the cache's messages are signed with, in the place of a node's id.</summary>
    private const string Speaker = "cache";

    private readonly ConcurrentDictionary<(string Key, int Turn), bool> reserved = [];
    private readonly DateTime started = DateTime.UtcNow;
    private readonly IReadOnlyList<Stage> stages;
    private readonly RunOptions options;
    private readonly DiskCache cache;
    private readonly RunJournal journal;
    private readonly CancellationToken cancellation;
    private Stage[] blindToFrames = [];
    private int gaveUp;

    public DiskCachedRun(
        IReadOnlyList<Stage> stages, RunOptions options, RunJournal journal, CancellationToken cancellation)
    {
        (this.stages, this.options, this.journal, this.cancellation) = (stages, options, journal, cancellation);
        cache = options.Store!;
    }

    public bool IsStoring => Volatile.Read(ref gaveUp) == 0;

    /// <summary>Decides what each stage does about each frame. The stages must be open.</summary>
    public void Plan()
    {
        TemporaryFiles.RemoveAbandoned(cache.Folder, started);
        blindToFrames = [.. stages.Where(s => s.Plan.Type.Kind != NodeKind.Sink && !s.Context.WasAskedForFrames)];
        foreach (Stage stage in stages)
            stage.Stored = new DiskCachedStage(stage, this, options);
        foreach (Stage stage in stages.Reverse())
            stage.Stored!.Plan();
        Announce();
    }

    public bool IsLeaf(Stage stage) => !stages.Any(other => other.Feeds.Contains(stage));

    public EntryReader? Open(string key) => cache.Open(key);

    /// <summary>Whether an entry is there and whole, and passes a test.</summary>
    public bool Has(string key, Func<EntryReader, bool>? test = null)
    {
        cancellation.ThrowIfCancellationRequested();
        using EntryReader? entry = options.DistrustsStore ? null : cache.Open(key);
        return entry is not null && (test?.Invoke(entry) ?? true);
    }

    /// <summary>As <see cref="Has"/>, and keeps this run's own trimming from the entry until it is taken.</summary>
    public bool Reserve(string key, Func<EntryReader, bool>? test = null)
    {
        if (!Has(key, test))
            return false;
        cache.Pin(key, pinned: true);

        // Equal nodes have equal keys, and each takes its turn.
        for (int turn = 0; !reserved.TryAdd((key, turn), true);)
            turn++;
        return true;
    }

    /// <summary>Opens a reserved entry. Null if another process has removed it.</summary>
    public EntryReader? Take(string key)
    {
        EntryReader? entry = cache.Open(key);
        if (Enumerable.Range(0, stages.Count).Any(turn => reserved.TryRemove((key, turn), out _)))
            cache.Pin(key, pinned: false);
        return entry;
    }

    /// <summary>Repeats what a node said when it computed a frame.</summary>
    public void Repeat(Stage stage, int index)
    {
        using EntryReader? entry = cache.Open(StoredMessages.KeyOf(stage.Stored!.Keys[index]));
        foreach (RunEvent message in entry is null ? [] : StoredMessages.Read(entry, stage.Plan.Id))
            journal.Publish(message);
    }

    public void Store(string key, EntryWriter entry)
    {
        if (Array.Find(blindToFrames, stage => stage.Context.WasAskedForFrames) is { } late)
        {
            GiveUp($"node '{late.Plan.Id}' reads Context.Frames only after Open, so what its results depend on is "
                + "not known.", null);
        }

        try
        {
            if (IsStoring)
                cache.Store(key, entry);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            GiveUp($"{cache.Folder} cannot be written: {failure.Message.TrimEnd('.')}.", failure);
        }
    }

    public void Dispose()
    {
        foreach ((string key, _) in reserved.Keys)
            cache.Pin(key, pinned: false);
        if (!cancellation.IsCancellationRequested)
            BestEffort.Try(cache.Trim);
    }

    private void GiveUp(string reason, Exception? cause)
    {
        if (options.Handover is { Wanted.Count: > 0 })
            throw cause is null ? new NodeException(reason) : new IOException(reason, cause);
        if (Interlocked.Exchange(ref gaveUp, 1) == 0)
            journal.Publish(new NodeMessage(Speaker, $"{reason} The run goes on, but stores nothing more.", true));
    }

    private void Announce()
    {
        var reused = new List<string>();
        foreach (Stage stage in stages)
        {
            var (computed, restored) =
                (stage.FramesTo(FrameAction.Compute).Length, stage.FramesTo(FrameAction.Restore));
            string id = stage.Plan.Id;
            int skipped = stage.Frames.Length - computed - restored.Length;
            journal.Publish(new NodeSpared(id, computed, restored.Length, skipped));
            if (options.Handover?.Wanted.Contains(id) ?? false)
            {
                journal.Publish(new NodeStored(id, stage.Frames.Zip(stage.Stored!.Keys).ToDictionary()));
                restored = [.. restored, .. stage.FramesTo(FrameAction.Skip)];
            }

            if (restored.Length > 0)
                reused.Add($"{id} {FrameSelection.Of(restored)}");
        }

        if (reused.Count > 0)
            journal.Publish(new NodeMessage(Speaker, $"Already done: {string.Join("; ", reused)}.", false));
    }
}
