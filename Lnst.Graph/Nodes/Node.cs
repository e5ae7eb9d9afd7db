namespace Lnst.Graph;

/// <summary>
/// One step of a graph. Derive from the kind that says how the step relates to time: <see cref="SourceNode{T}"/>,
/// <see cref="FrameNode{T}"/>, <see cref="SequentialNode{T, TState}"/>, <see cref="WindowedNode{T}"/> or
/// <see cref="SinkNode"/>. A node that is <see cref="IDisposable"/> is disposed when the run ends, however it ends.
/// </summary>
public abstract class Node
{
    private NodeContext? context;

    /// <summary>The run this node is part of. Usable from <see cref="Open"/> on.</summary>
    protected NodeContext Context =>
        context ?? throw new InvalidOperationException("A node has no Context before Open.");

    /// <summary>The node's id in its graph.</summary>
    internal string Id { get; set; } = "node";

    /// <summary>The frames a source offers; null for every other kind.</summary>
    internal virtual IReadOnlyList<int>? OfferedFrames => null;

    internal virtual int WindowRadius => 0;

    internal virtual int Renumbering => 0;

    /// <summary>The type of a sequential node's state; null for every other kind.</summary>
    internal virtual Type? StateType => null;

    /// <summary>
    /// Errors that the declaration cannot express. Parameters and ports are set; there is no Context.
    /// </summary>
    protected virtual IEnumerable<string> Validate() => [];

    /// <summary>Runs once, before any frame, on the node's lane.</summary>
    protected virtual void Open()
    {
    }

    /// <summary>
    /// A setting of this node, such as "up=z", as advice that can be pasted: "--set load.up=z". Let a space follow it,
    /// not a full stop. It works in <see cref="Validate"/> too.
    /// </summary>
    protected string Hint(string setting) => SettingHint.For(Id, setting);

    internal Node Copy() => (Node)MemberwiseClone();

    internal IEnumerable<string> CallValidate() => Validate();

    internal void CallOpen(NodeContext runContext)
    {
        context = runContext;
        Open();
        runContext.IsOpen = true;
    }

    internal virtual void CallCheck(int frame)
    {
    }

    internal abstract (object? Result, object? State) CallProcess(Window window, object? previous);

    internal virtual void CallFinish()
    {
    }
}

/// <summary>A node with an output. The name of <typeparamref name="T"/> is the type of its port.</summary>
public abstract class Node<T> : Node
    where T : class;
