namespace Lnst.Graph;

/// <summary>
/// Stores the state of sequential nodes whose results are cheap or deferred, and so are computed again. Without a
/// format, such a node goes through every earlier frame when a run resumes.
/// </summary>
public sealed class StateFormat
{
    private StateFormat(Type state) => State = state;

    internal Type State { get; }

    /// <summary>Null for a state that no result depends on.</summary>
    internal Action<object, EntryWriter>? Save { get; private init; }

    internal Func<EntryReader, object>? Restore { get; private init; }

    /// <summary>A format for a type of state.</summary>
    public static StateFormat Of<TState>(Action<TState, EntryWriter> save, Func<EntryReader, TState> restore)
        where TState : class =>
        new(typeof(TState)) { Save = (state, entry) => save((TState)state, entry), Restore = restore };

    /// <summary>Says that a type of state only saves time: a frame's result is the same without it.</summary>
    public static StateFormat Needless<TState>()
        where TState : class => new(typeof(TState));
}
