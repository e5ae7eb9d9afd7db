namespace Lnst.Graph;

/// <summary>
/// Owns the first reference to every <see cref="Shared"/> constructed on this thread while it is the innermost open
/// scope, and drops them when it closes. Never <c>await</c> inside one.
/// </summary>
public sealed class SharedScope : IDisposable
{
    [ThreadStatic]
    private static SharedScope? innermost;

    private readonly SharedScope? outer = innermost;
    private readonly DisposalList references = new();
    private bool closed;

    /// <summary>Opens a scope inside the thread's current one.</summary>
    public SharedScope() => innermost = this;

    /// <summary>Lets a value outlive this scope, until the enclosing one closes.</summary>
    public T Keep<T>(T value)
        where T : Shared
    {
        (outer ?? throw NoScope()).references.Add(value.Retain());
        return value;
    }

    /// <summary>Closes the scope.</summary>
    public void Dispose()
    {
        if (closed)
            return;
        if (innermost != this)
            throw new InvalidOperationException("Scopes close on the thread that opened them, innermost first.");
        closed = true;
        innermost = outer;
        references.Dispose();
    }

    internal static void Adopt(IDisposable reference) => (innermost ?? throw NoScope()).references.Add(reference);

    private static InvalidOperationException NoScope() =>
        new("A Shared value needs an open SharedScope on this thread: using var scope = new SharedScope();");
}
