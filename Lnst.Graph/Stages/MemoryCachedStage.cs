namespace Lnst.Graph;

/// <summary>A stage's use of the memory cache: it reuses all its frames, or computes and offers them all.</summary>
internal sealed class MemoryCachedStage : IDisposable
{
    private readonly ResultCache cache;
    private readonly Stage stage;
    private readonly ResultSeries series;
    private readonly RetainedValue[]? reused;

    /// <summary>The stage must be open, and its feeds joined to the cache.</summary>
    public MemoryCachedStage(ResultCache cache, Stage stage, RunOptions options, RunJournal journal)
    {
        this.cache = cache;
        this.stage = stage;
        ResultSeries[] feeds = [.. stage.Feeds.Select(feed => feed.Cached!.series)];
        string key = ResultKey.Of(stage, feeds.Select(feed => feed.Key), options);
        (series, reused) =
            cache.Claim(key, [.. feeds.OrderBy(feed => feed.Key, StringComparer.Ordinal)], stage.Frames);

        string id = stage.Plan.Id;
        journal.Publish(new NodeKeyed(id, key, stage.Frames.Length, reused is not null));
        if (reused is null)
            stage.Context.Messages = series.Messages;
        foreach (RunEvent message in series.Messages)
        {
            journal.Publish(
                message is NodeMessage text ? text with { NodeId = id } : (Measurement)message with { NodeId = id });
        }
    }

    public object? ReusedAt(int index) => reused?[index].Value;

    public void Offer(int index, object result)
    {
        if (reused is null)
            cache.Add(series, stage.Frames[index], result);
    }

    public void Dispose()
    {
        foreach (RetainedValue held in reused ?? [])
            held.Dispose();
    }
}
