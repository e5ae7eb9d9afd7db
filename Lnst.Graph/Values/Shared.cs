using System.Diagnostics.CodeAnalysis;

namespace Lnst.Graph;

/// <summary>
/// An immutable value that frees what it owns as soon as its last reference is dropped. Its first reference belongs
/// to the <see cref="SharedScope"/> it is constructed in. The engine opens one round every node call and retains
/// only the result and the state, so node code never counts references.
/// </summary>
[SuppressMessage("Naming", "CA1716", Justification = "A keyword only in Visual Basic.")]
[SuppressMessage("Design", "CA1001", Justification = "The last reference disposes the dependents.")]
public abstract class Shared
{
    private readonly DisposalList dependents = new();
    private int references = 1;

    /// <summary>Hands the new value to the thread's innermost scope.</summary>
    /// <exception cref="InvalidOperationException">The thread has no open scope.</exception>
    protected Shared() => SharedScope.Adopt(new Reference(this));

    /// <summary>False once the last reference has been dropped.</summary>
    public bool IsAlive => Volatile.Read(ref references) > 0;

    internal IEnumerable<Shared> HeldValues => dependents.Items.OfType<Reference>().Select(held => held.Value);

    internal IEnumerable<object> Resources => dependents.Items.Where(item => item is not Reference);

    /// <summary>Keeps the value alive until the returned reference is disposed.</summary>
    /// <exception cref="ObjectDisposedException">The value has died.</exception>
    public IDisposable Retain()
    {
        int seen;
        do
        {
            seen = Volatile.Read(ref references);
            ObjectDisposedException.ThrowIf(seen == 0, this);
        }
        while (Interlocked.CompareExchange(ref references, seen + 1, seen) != seen);
        return new Reference(this);
    }

    /// <summary>Keeps another value, which may be null, alive until this one dies.</summary>
    protected T Hold<T>(T value)
        where T : Shared?
    {
        if (value is not null)
            dependents.Add(value.Retain());
        return value;
    }

    /// <summary>Disposes a resource when this value dies.</summary>
    protected T Own<T>(T resource)
        where T : IDisposable
    {
        dependents.Add(resource);
        return resource;
    }

    private sealed class Reference(Shared value) : IDisposable
    {
        private Shared? target = value;

        public Shared Value => target ?? throw new ObjectDisposedException(nameof(Reference));

        public void Dispose()
        {
            if (Interlocked.Exchange(ref target, null) is { } held && Interlocked.Decrement(ref held.references) == 0)
                held.dependents.Dispose();
        }
    }
}
