namespace Lnst.Graph;

/// <summary>One stage's dealings with the cache: it reuses all its frames, or computes and offers them all.</summary>
internal sealed class CachedStage : IDisposable
{
    private readonly ResultCache cache;
    private readonly Stage stage;
    private readonly ResultSeries series;
    private readonly Held[]? reused;

    /// <summary>The stage must be open, and its feeds joined to the cache.</summary>
    public CachedStage(ResultCache cache, Stage stage, RunOptions options, RunJournal journal)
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
            stage.Context.Remarks = series.Remarks;
        foreach (RunEvent remark in series.Remarks)
        {
            journal.Publish(
                remark is NodeMessage text ? text with { NodeId = id } : (Measurement)remark with { NodeId = id });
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
        foreach (Held held in reused ?? [])
            held.Dispose();
    }
}
