using System.Collections.Concurrent;

namespace Lnst.Graph;

/// <summary>What one node gave in one run, as far as a <see cref="ResultCache"/> still has it.</summary>
internal sealed class ResultSeries(string key, ResultSeries[] feeds)
{
    public string Key { get; } = key;

    /// <summary>The series that it was computed from.</summary>
    public ResultSeries[] Feeds { get; } = feeds;

    /// <summary>By frame. Guarded by the cache's lock.</summary>
    public Dictionary<int, LinkedListNode<(ResultSeries Series, int Frame, RetainedValue Value)>> Entries { get; } = [];

    /// <summary>The messages and measurements that came with the values, to repeat when they are reused.</summary>
    public ConcurrentQueue<RunEvent> Messages { get; } = [];
}
