namespace Lnst.Graph;

/// <summary>A node whose work on a frame can be put in a <see cref="DiskCache"/> and taken up again.</summary>
internal interface IStoredNode
{
    /// <summary>The ports that <see cref="Restore"/> reads.</summary>
    IEnumerable<Port> Basis { get; }

    void Save(object? result, object? state, EntryWriter entry);

    (object? Result, object? State) Restore(Frame frame, EntryReader entry);
}

/// <summary>
/// A source that goes on from the frame before, as a solver does. For each frame that it needs, a run calls either
/// Read or Restore, ascending. Before a Read it always calls one of them for its previous frame.
/// </summary>
public abstract class StoredSourceNode<T> : SourceNode<T>, IStoredNode
    where T : class
{
    IEnumerable<Port> IStoredNode.Basis => [];

    /// <summary>Called just after Read. Writes where the source now stands.</summary>
    protected abstract void Save(EntryWriter entry);

    /// <summary>Goes back to what Save wrote, and returns what Read did.</summary>
    protected abstract T Restore(int frame, EntryReader entry);

    void IStoredNode.Save(object? result, object? state, EntryWriter entry) => Save(entry);

    (object?, object?) IStoredNode.Restore(Frame frame, EntryReader entry) => (Restore(frame.Number, entry), null);
}

/// <summary>
/// A sequential node that is worth storing. It stores only what it adds to its inputs, which are there again when
/// the frame is restored. Every stored frame is a checkpoint, from which a later run goes on.
/// </summary>
public abstract class StoredSequentialNode<T, TState> : SequentialNode<T, TState>, IStoredNode
    where T : class
    where TState : class
{
    /// <summary>The ports that Restore reads. What feeds only the others is not computed for it.</summary>
    protected abstract IEnumerable<Port> Basis { get; }

    IEnumerable<Port> IStoredNode.Basis => Basis;

    /// <summary>Called just after Process, with what it returned.</summary>
    protected abstract void Save(T result, TState state, EntryWriter entry);

    /// <summary>Returns what Process did, to the bit, from what Save wrote.</summary>
    protected abstract (T Result, TState State) Restore(Frame frame, EntryReader entry);

    void IStoredNode.Save(object? result, object? state, EntryWriter entry) => Save((T)result!, (TState)state!, entry);

    (object?, object?) IStoredNode.Restore(Frame frame, EntryReader entry) => Restore(frame, entry);
}

/// <summary>
/// A sink that writes files for each frame. Where a frame's files are as an equal run left them, Restore is called
/// in place of Write, and nothing is computed for it. They may depend on earlier frames, but not on later ones.
/// </summary>
public abstract class StoredSinkNode : SinkNode, IStoredNode
{
    IEnumerable<Port> IStoredNode.Basis => [];

    /// <summary>The paths of the files that Write makes for a frame.</summary>
    protected internal abstract IEnumerable<string> FilesOf(int frame);

    /// <summary>Called just after Write. Writes what later frames need to know of this one.</summary>
    protected virtual void Save(EntryWriter entry)
    {
    }

    /// <summary>Takes note of a frame that an earlier run wrote.</summary>
    protected virtual void Restore(int frame, EntryReader entry)
    {
    }

    void IStoredNode.Save(object? result, object? state, EntryWriter entry) => Save(entry);

    (object?, object?) IStoredNode.Restore(Frame frame, EntryReader entry)
    {
        Restore(frame.Number, entry);
        return (null, null);
    }
}
