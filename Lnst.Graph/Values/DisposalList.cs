using System.Runtime.ExceptionServices;

namespace Lnst.Graph;

/// <summary>Disposes its items last first, and all of them even when one throws.</summary>
internal sealed class DisposalList : IDisposable
{
    private readonly Lock gate = new();
    private List<IDisposable>? items = [];

    public IReadOnlyList<IDisposable> Items
    {
        get
        {
            lock (gate)
                return [.. items ?? []];
        }
    }

    public void Add(IDisposable item)
    {
        lock (gate)
        {
            ObjectDisposedException.ThrowIf(items is null, this);
            items.Add(item);
        }
    }

    public void Dispose()
    {
        List<IDisposable> taken;
        lock (gate)
        {
            taken = items ?? [];
            items = null;
        }

        ExceptionDispatchInfo? firstFailure = null;
        for (int i = taken.Count - 1; i >= 0; i--)
        {
            try
            {
                taken[i].Dispose();
            }
            catch (Exception failure)
            {
                firstFailure ??= ExceptionDispatchInfo.Capture(failure);
            }
        }

        firstFailure?.Throw();
    }
}
