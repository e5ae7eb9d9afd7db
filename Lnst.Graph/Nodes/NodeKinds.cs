namespace Lnst.Graph;

/// <summary>Brings a sequence of frames into the graph.</summary>
public abstract class SourceNode<T> : Node<T>
    where T : class
{
    /// <summary>The frame numbers on offer. Read once, after <see cref="Node.Open"/>.</summary>
    protected abstract IReadOnlyList<int> Frames { get; }

    internal sealed override IReadOnlyList<int> OfferedFrames => Frames;

    /// <summary>
    /// Called for each of the run's frames before any is read. Throw what Read would, where that is quick to tell: a
    /// missing file is better found now than an hour into the run.
    /// </summary>
    protected virtual void Check(int frame)
    {
    }

    /// <summary>
    /// Called for one frame at a time, ascending. The run may leave frames out, so a source whose result depends on
    /// those it has read must be a <see cref="StoredSourceNode{T}"/>.
    /// </summary>
    protected abstract T Read(int frame);

    internal sealed override void CallCheck(int frame) => Check(frame);

    internal sealed override (object?, object?) CallProcess(Window window, object? previous) =>
        (Read(window.Centre.Number), null);
}

/// <summary>
/// Treats each frame by itself. With no inputs, or only constant ones, it is a constant and is computed once.
/// </summary>
public abstract class FrameNode<T> : Node<T>
    where T : class
{
    /// <summary>
    /// What the node adds to its inputs' frame numbers: frame f is made from their frame f - offset. It is read before
    /// <see cref="Node.Open"/>.
    /// </summary>
    protected virtual int FrameOffset => 0;

    internal sealed override int Renumbering => FrameOffset;

    /// <summary>May be called for several frames at once.</summary>
    protected abstract T Process(Frame frame);

    internal sealed override (object?, object?) CallProcess(Window window, object? previous) =>
        (Process(window.Centre), null);
}

/// <summary>
/// Carries state from each frame to the next. State that refers to <see cref="Shared"/> values must itself be
/// <see cref="Shared"/>, and hold them.
/// </summary>
public abstract class SequentialNode<T, TState> : Node<T>
    where T : class
    where TState : class
{
    internal sealed override Type StateType => typeof(TState);

    /// <summary>Called for one frame at a time, ascending. <paramref name="previous"/> is null at the first.</summary>
    protected abstract (T Result, TState State) Process(Frame frame, TState? previous);

    internal sealed override (object?, object?) CallProcess(Window window, object? previous) =>
        Process(window.Centre, (TState?)previous);
}

/// <summary>Sees each frame together with its neighbours.</summary>
public abstract class WindowedNode<T> : Node<T>
    where T : class
{
    /// <summary>How far the window reaches each way, in frame numbers. Read once, after Open.</summary>
    protected abstract int Radius { get; }

    internal sealed override int WindowRadius => Radius;

    /// <summary>May be called for several frames at once.</summary>
    protected abstract T Process(Window window);

    internal sealed override (object?, object?) CallProcess(Window window, object? previous) =>
        (Process(window), null);
}

/// <summary>Takes results out of the graph. Only what feeds a sink runs.</summary>
public abstract class SinkNode : Node
{
    /// <summary>
    /// The paths that it will ask <see cref="NodeContext.OutputPath"/> for, with #### for a frame's number, so that
    /// validation finds a clash. Parameters and ports are set; there is no Context.
    /// </summary>
    protected virtual IEnumerable<string> DeclaredOutputs => [];

    /// <summary>Called for one frame at a time, ascending.</summary>
    protected abstract void Write(Frame frame);

    /// <summary>Called once, and only after every node has done every frame.</summary>
    protected virtual void Finish()
    {
    }

    internal sealed override (object?, object?) CallProcess(Window window, object? previous)
    {
        Write(window.Centre);
        return (null, null);
    }

    internal sealed override void CallFinish() => Finish();

    internal IEnumerable<string> CallDeclaredOutputs() => DeclaredOutputs;
}
