using System.Collections.Concurrent;

namespace Lnst.Graph.Tests;

/// <summary>A run's service that watches the test nodes, and lets a test act inside their calls.</summary>
internal sealed class Probe
{
    private readonly Lock gate = new();

    /// <summary>Runs at the start of every call, with the node's context, the phase and the frame.</summary>
    public Action<NodeContext, string, int>? OnCall { get; init; }

    public ConcurrentQueue<(string Node, string Phase, int Frame)> Calls { get; } = [];

    public ConcurrentQueue<(string Node, int Frame, long Value)> Written { get; } = [];

    public int Live { get; private set; }

    public int MostLive { get; private set; }

    public void Enter(NodeContext context, string phase, int frame = 0)
    {
        Calls.Enqueue((context.NodeId, phase, frame));
        OnCall?.Invoke(context, phase, frame);
    }

    public string[] NodesIn(string phase) => [.. Calls.Where(c => c.Phase == phase).Select(c => c.Node).Order()];

    public (int Frame, long Value)[] WrittenBy(string sink) =>
        [.. Written.Where(entry => entry.Node == sink).Select(entry => (entry.Frame, entry.Value))];

    public IDisposable Allocate()
    {
        lock (gate)
            MostLive = Math.Max(MostLive, ++Live);
        return new OnDispose(() =>
        {
            lock (gate)
                Live--;
        });
    }
}

internal sealed class OnDispose(Action action) : IDisposable
{
    public void Dispose() => action();
}

/// <summary>A counted value that cannot be read once it, or the value it leans on, has died.</summary>
internal sealed class Number : Shared
{
    private readonly long value;
    private readonly Number? basis;

    public Number(Probe probe, long value, Number? basis = null)
    {
        Own(probe.Allocate());
        this.value = value;
        this.basis = Hold(basis);
    }

    public long Value
    {
        get
        {
            ObjectDisposedException.ThrowIf(!IsAlive, this);
            return value + (basis?.Value ?? 0);
        }
    }
}
