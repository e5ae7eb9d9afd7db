namespace Lnst.Graph;

/// <summary>
/// Makes a run one step of a larger job, whose steps pass results on through a <see cref="DiskCache"/> that they
/// share. The nodes named must be of the stored kinds. A failure to store is then a failure of the run.
/// </summary>
public sealed record Handover
{
    /// <summary>The nodes whose every frame is to be left in the cache. <see cref="NodeStored"/> tells where.</summary>
    public IReadOnlyCollection<string> Wanted { get; init; } = [];

    /// <summary>The nodes that other steps have computed, and that this one only restores.</summary>
    public IReadOnlyDictionary<string, Supply> Supplied { get; init; } = new Dictionary<string, Supply>();
}

/// <summary>Where the results of a node that other steps computed are.</summary>
/// <param name="Entries">For a frame, the key of each step's entry and its weight. Empty if there is none.</param>
/// <param name="Remedy">What to tell the user to do about a frame whose entry is missing or damaged.</param>
public sealed record Supply(Func<int, IReadOnlyList<(string Key, float Weight)>> Entries, Func<int, string> Remedy)
{
    /// <summary>Makes one result of several, on the node's lane. Needed where a frame has several entries.</summary>
    public Func<IReadOnlyList<(object Result, float Weight)>, object>? Blend { get; init; }
}
