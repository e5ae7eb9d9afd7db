namespace Lnst.Graph;

/// <summary>What a node's inputs carry at one frame. The values stay alive until the call returns.</summary>
public sealed class Frame
{
    private readonly Port[] ports;
    private readonly object[] values;

    internal Frame(int number, Port[] ports, object[] values)
    {
        Number = number;
        this.ports = ports;
        this.values = values;
    }

    /// <summary>The frame's number as the source gave it; 0 for a constant.</summary>
    public int Number { get; }

    /// <summary>The value on a wired port.</summary>
    public T Get<T>(Input<T> port)
        where T : class
    {
        int index = Array.IndexOf(ports, port);
        return index >= 0
            ? (T)values[index]
            : throw new ArgumentException("This is not a wired port of the node being called.", nameof(port));
    }

    /// <summary>The value on an optional port, or null when it is unwired.</summary>
    public T? Find<T>(Input<T>? port)
        where T : class => port is null ? null : Get(port);
}
