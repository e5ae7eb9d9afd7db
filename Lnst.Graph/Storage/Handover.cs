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

/// <summary>Tells, before the run starts, under which key each frame of a wanted node will be in the cache.</summary>
public sealed record NodeStored(string NodeId, IReadOnlyDictionary<int, string> Keys) : RunEvent;

/// <summary>Tells, before the run starts, how many of a node's frames the disk cache spares it.</summary>
/// <param name="NodeId">The node.</param>
/// <param name="Computed">The frames that it will compute.</param>
/// <param name="Restored">The frames that come from the cache, or whose files are already written.</param>
/// <param name="Skipped">The frames that nothing needs.</param>
public sealed record NodeSpared(string NodeId, int Computed, int Restored, int Skipped) : RunEvent;
