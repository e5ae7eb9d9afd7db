using System.Collections.Concurrent;

namespace Lnst.Graph;

/// <summary>A node's view of the run. Safe to use from any thread.</summary>
public sealed class NodeContext
{
    [ThreadStatic]
    private static List<RunEvent>? captured;

    private readonly RunContext run;
    private IReadOnlyList<int>? frames;

    internal NodeContext(string nodeId, RunContext run, CancellationToken cancellation)
    {
        NodeId = nodeId;
        Cancellation = cancellation;
        this.run = run;
    }

    /// <summary>The node's id in the graph.</summary>
    public string NodeId { get; }

    /// <summary>Set when the run is interrupted or another node fails. Long loops should check it.</summary>
    public CancellationToken Cancellation { get; private set; }

    /// <summary>The run's random seed.</summary>
    public int Seed => run.Seed;

    /// <summary>
    /// The frames this node will process, ascending. Not available in a source's Open. A node other than a sink
    /// must first ask in Open, and its stored results then serve only runs of these very frames.
    /// </summary>
    public IReadOnlyList<int> Frames
    {
        get
        {
            WasAskedForFrames = true;
            return KnownFrames;
        }

        internal set => frames = value;
    }

    /// <summary>
    /// The first and last frame that the node's inputs have, whichever of them the run selects. It is 0 to 0 with no
    /// source above. A node must first ask in Open, and its stored results then serve only inputs of this range.
    /// </summary>
    public (int First, int Last) Range
    {
        get
        {
            WasAskedForRange |= !IsOpen;
            return WasAskedForRange ? field : throw new InvalidOperationException("Ask for the range in Open first.");
        }

        internal set;
    }

    /// <summary>Whether the host wants this node's calls to <see cref="Show"/>. It may change during a run.</summary>
    public bool IsWatched => run.Watches?.Invoke(NodeId) ?? false;

    /// <summary>The files that this node reads, whose stamps go into its results' key.</summary>
    internal ConcurrentQueue<string> DeclaredInputs { get; } = [];

    /// <summary>Where a cache wants copies of the node's messages and measurements.</summary>
    internal ConcurrentQueue<RunEvent>? Messages { get; set; }

    internal bool WasAskedForFrames { get; private set; }

    internal bool WasAskedForRange { get; private set; }

    internal bool IsOpen { get; set; }

    private IReadOnlyList<int> KnownFrames =>
        frames ?? throw new InvalidOperationException("The frames are known only once every source is open.");

    /// <summary>Whether the frame that is being processed is the node's last.</summary>
    public bool IsLast(int frame) => frame == KnownFrames[^1];

    /// <summary>
    /// Offers work in progress to a host that watches the node. <paramref name="value"/> is called only if the host
    /// wants a picture now: on this thread, before this returns, in a <see cref="SharedScope"/> of its own.
    /// </summary>
    public void Show(int frame, int step, double loss, Func<object> value)
    {
        if (!IsWatched)
            return;
        using var scope = new SharedScope();
        run.Journal.Publish(new NodeShown(NodeId, frame, step, loss, value));
    }

    /// <summary>The first of <see cref="RunOptions.Services"/> that is a <typeparamref name="T"/>.</summary>
    public T Service<T>()
        where T : class =>
        run.Services.OfType<T>().FirstOrDefault()
        ?? throw new InvalidOperationException($"RunOptions.Services holds no {typeof(T).Name}.");

    /// <summary>Tells the user something, and keeps it in the run's record.</summary>
    public void Report(string message) => Publish(new NodeMessage(NodeId, message, IsWarning: false));

    /// <summary>Warns the user, and keeps the warning in the run's record.</summary>
    public void Warn(string message) => Publish(new NodeMessage(NodeId, message, IsWarning: true));

    /// <summary>A setting of the node as advice that can be pasted, as <see cref="Node.Hint"/> words it.</summary>
    public string Hint(string setting) => SettingHint.For(NodeId, setting);

    /// <summary>Publishes a figure such as a loss, as a tag on the call's span and an event to the observer.</summary>
    public void Measure(int frame, string name, double value)
    {
        RunTelemetry.TagCurrent(name, value);
        Publish(new Measurement(NodeId, frame, name, value));
    }

    /// <summary>Names a file that the run reads, so that no node can overwrite it. Call it in Open.</summary>
    public void DeclareInput(string path)
    {
        run.Files.DeclareInput(path);
        DeclaredInputs.Enqueue(Path.GetFullPath(path));
    }

    /// <summary>The absolute path of a file under the output folder, whose folder then exists.</summary>
    /// <exception cref="NodeException">It lies outside that folder, is an input, or is another node's.</exception>
    public string OutputPath(string relative) => run.Files.Claim(NodeId, relative);

    /// <summary>A deferred result may outlive its run, and must not be stopped by that run's interruption.</summary>
    internal void End()
    {
        Cancellation = CancellationToken.None;
        Messages = null;
    }

    /// <summary>Makes a call, and returns the messages and measurements that it published on this thread.</summary>
    internal static List<RunEvent> CaptureMessages(Action call)
    {
        List<RunEvent> messages = captured = [];
        try
        {
            call();
            return messages;
        }
        finally
        {
            captured = null;
        }
    }

    private void Publish(RunEvent message)
    {
        captured?.Add(message);
        Messages?.Enqueue(message);
        run.Journal.Publish(message);
    }
}
