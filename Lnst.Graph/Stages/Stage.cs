namespace Lnst.Graph;

/// <summary>A node during one run: its instance, its frames and its place in the pipeline.</summary>
internal sealed class Stage
{
    private long busyTicks;
    private int framesDone;
    private int calls;

    public Stage(PlannedNode plan, Node node, NodeContext context, WorkerLane lane, IReadOnlyList<Stage> feeds)
    {
        Plan = plan;
        Node = node;
        Context = context;
        Lane = lane;
        Feeds = feeds;
        Ports = [.. plan.Inputs.Keys.Select(input => input.PortOf(node)!)];
    }

    public PlannedNode Plan { get; }

    public Node Node { get; }

    public NodeContext Context { get; }

    public WorkerLane Lane { get; }

    /// <summary>The stage wired to each of <see cref="Ports"/>.</summary>
    public IReadOnlyList<Stage> Feeds { get; }

    public Port[] Ports { get; }

    /// <summary>Null for a sink, and in a run without a cache.</summary>
    public MemoryCachedStage? Cached { get; set; }

    /// <summary>Null in a run without a disk cache.</summary>
    public DiskCachedStage? Stored { get; set; }

    /// <summary>Ascending frame numbers. Everything else in the executor counts frames by their index here.</summary>
    public int[] Frames { get; set; } = [];

    /// <summary>The first and last index of the inputs that each index needs.</summary>
    public (int First, int Last)[] Windows { get; private set; } = [];

    /// <summary>
    /// How many frames the sources must be ahead for this stage to run: the reach of the windows so far.
    /// </summary>
    public int Lag { get; private set; }

    /// <summary>The time spent in the node, in all its calls.</summary>
    public TimeSpan Busy => TimeSpan.FromTicks(Interlocked.Read(ref busyTicks));

    public int FramesDone => Volatile.Read(ref framesDone);

    /// <summary>What the node adds to its inputs' frame numbers.</summary>
    public int Offset => Node.Renumbering;

    /// <summary>The index of a feed's frame that serves one of these: the same, the last before or the first.</summary>
    public int IndexIn(Stage feed, int index) =>
        Array.BinarySearch(feed.Frames, Frames[index] - Offset) is var found && found >= 0
            ? found
            : Math.Max(0, ~found - 1);

    /// <summary>Whether another frame of a feed stands in for one of these.</summary>
    public bool Lacks(Stage feed, int index) =>
        !feed.Plan.IsConstant && feed.Frames[IndexIn(feed, index)] != Frames[index] - Offset;

    /// <summary>Whether a call into the node is under way.</summary>
    public bool IsAtWork => Volatile.Read(ref calls) > 0;

    public int? FrameAt(int index) => Plan.IsConstant ? null : Frames[index];

    public FrameAction ActionAt(int index) => Stored?.Actions[index] ?? FrameAction.Compute;

    /// <summary>The frames that get this action.</summary>
    public int[] FramesTo(FrameAction action) => [.. Frames.Where((_, index) => ActionAt(index) == action)];

    public void BeginCall() => Interlocked.Increment(ref calls);

    public void EndCall(TimeSpan elapsed)
    {
        Interlocked.Decrement(ref calls);
        Interlocked.Add(ref busyTicks, elapsed.Ticks);
    }

    public void CountFrame() => Interlocked.Increment(ref framesDone);

    /// <summary>Lays out the windows. The feeds must have been laid out first.</summary>
    public void LayOut(int radius)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(radius);
        Windows = new (int, int)[Frames.Length];
        int reach = 0;
        for (int index = 0, first = 0, last = 0; index < Frames.Length; index++)
        {
            while (Frames[first] < (long)Frames[index] - radius)
                first++;
            while (last + 1 < Frames.Length && Frames[last + 1] <= (long)Frames[index] + radius)
                last++;
            Windows[index] = (first, last);
            reach = Math.Max(reach, last - index);
        }

        Lag = Feeds.Select(feed => feed.Lag).DefaultIfEmpty().Max() + reach;
    }
}
