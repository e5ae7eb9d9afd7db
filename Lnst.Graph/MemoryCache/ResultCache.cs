namespace Lnst.Graph;

/// <summary>
/// Keeps nodes' results in memory from one run to the next, so that only what an edit reaches is computed again.
/// The values used longest ago are dropped first. Safe to use from any thread.
/// </summary>
/// <param name="capacity">The most bytes to keep.</param>
/// <param name="sizeOf">The bytes in a resource that a <see cref="Shared"/> owns, or in any other value.</param>
public sealed class ResultCache(long capacity, Func<object, long> sizeOf) : IDisposable
{
    // Charged for every value, so that results of no measurable size are bounded too.
    private const long Overhead = 1024;

    private readonly Lock gate = new();
    private readonly Dictionary<string, ResultSeries> byKey = [];
    private readonly LinkedList<(ResultSeries Series, int Frame, RetainedValue Value)> byAge = [];

    // Values lean on each other, and one that several results keep alive is counted once.
    private readonly Dictionary<object, (int Users, long Bytes)> counted = new(ReferenceEqualityComparer.Instance);
    private long bytes;
    private bool disposed;

    /// <summary>The size of what is kept.</summary>
    public long Bytes => Interlocked.Read(ref bytes);

    /// <summary>Whether a result is kept. A constant's frame is 0.</summary>
    public bool Contains(string key, int frame)
    {
        lock (gate)
            return byKey.GetValueOrDefault(key)?.Entries.ContainsKey(frame) ?? false;
    }

    /// <summary>A kept result, alive until <paramref name="lease"/> is disposed; or null.</summary>
    public object? Find(string key, int frame, out IDisposable lease)
    {
        lock (gate)
        {
            RetainedValue held = byKey.TryGetValue(key, out ResultSeries? series) && series.Entries.ContainsKey(frame)
                ? Use(series, frame)
                : default;
            lease = held;
            return held.Value;
        }
    }

    /// <summary>Keeps a result of a run that has no cache, under a key of the host's, for Find alone.</summary>
    public void Keep(string key, int frame, object value)
    {
        lock (gate)
        {
            if (!Contains(key, frame))
                Add(byKey.GetValueOrDefault(key) ?? new ResultSeries(key, []), frame, value);
        }
    }

    /// <summary>Drops everything, and keeps nothing more.</summary>
    public void Dispose()
    {
        lock (gate)
        {
            disposed = true;
            while (byAge.First is { } oldest)
                Drop(oldest);
        }
    }

    /// <summary>The kept series and all its values, or else a new one to fill, and null.</summary>
    internal (ResultSeries Series, RetainedValue[]? Values) Claim(string key, ResultSeries[] feeds, int[] frames)
    {
        lock (gate)
        {
            if (byKey.TryGetValue(key, out ResultSeries? kept))
            {
                // Equal inputs are not enough. A deferred value is a function of the very objects that it was made
                // from, and would not depend on equal ones computed again.
                if (kept.Feeds.SequenceEqual(feeds) && frames.All(kept.Entries.ContainsKey))
                    return (kept, [.. frames.Select(frame => Use(kept, frame))]);
                foreach (var entry in kept.Entries.Values.ToArray())
                    Drop(entry);
            }

            return (new ResultSeries(key, feeds), null);
        }
    }

    internal void Add(ResultSeries series, int frame, object value)
    {
        lock (gate)
        {
            // Of two equal nodes in one run, the first to deliver is kept.
            if (disposed || byKey.GetValueOrDefault(series.Key, series) != series)
                return;
            byKey[series.Key] = series;
            series.Entries[frame] = byAge.AddLast((series, frame, new RetainedValue(value)));
            bytes += Overhead;
            Count(value);
            while (bytes > capacity && byAge.First is { } oldest)
                Drop(oldest);
        }
    }

    private RetainedValue Use(ResultSeries series, int frame)
    {
        var entry = series.Entries[frame];
        byAge.Remove(entry);
        byAge.AddLast(entry);
        return new RetainedValue(entry.Value.Value.Value);
    }

    private void Drop(LinkedListNode<(ResultSeries Series, int Frame, RetainedValue Value)> entry)
    {
        (ResultSeries series, int frame, RetainedValue held) = entry.Value;
        byAge.Remove(entry);
        series.Entries.Remove(frame);
        if (series.Entries.Count == 0)
            byKey.Remove(series.Key);
        bytes -= Overhead;
        Uncount(held.Value!);
        held.Dispose();
    }

    private void Count(object value)
    {
        if (counted.TryGetValue(value, out var known))
        {
            counted[value] = (known.Users + 1, known.Bytes);
            return;
        }

        long own = value is Shared shared ? shared.Resources.Sum(sizeOf) : sizeOf(value);
        counted[value] = (1, own);
        bytes += own;
        foreach (Shared basis in (value as Shared)?.HeldValues ?? [])
            Count(basis);
    }

    private void Uncount(object value)
    {
        if (!counted.Remove(value, out var known))
            return;
        if (known.Users > 1)
        {
            counted[value] = (known.Users - 1, known.Bytes);
            return;
        }

        bytes -= known.Bytes;
        foreach (Shared basis in (value as Shared)?.HeldValues ?? [])
            Uncount(basis);
    }
}
