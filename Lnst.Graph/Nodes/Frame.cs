namespace Lnst.Graph;

/// <summary>What a node's inputs carry at one frame. The values stay alive until the call returns.</summary>
public sealed class Frame
{
    private readonly Port[] ports;
    private readonly object[] values;
    private readonly bool[] lacking;

    internal Frame(int number, Port[] ports, object[] values, bool[] lacking)
    {
        Number = number;
        this.ports = ports;
        this.values = values;
        this.lacking = lacking;
    }

    /// <summary>The frame's number as the source gave it; 0 for a constant.</summary>
    public int Number { get; }

    /// <summary>The value on a wired port.</summary>
    public T Get<T>(Input<T> port)
        where T : class => (T)values[IndexOf(port)];

    /// <summary>
    /// Whether a wired port's value is this frame's own. Only with <see cref="MayLackFramesAttribute"/> can it be
    /// another's.
    /// </summary>
    public bool Has(Port port) => !lacking[IndexOf(port)];

    /// <summary>The value on an optional port, or null when it is unwired.</summary>
    public T? Find<T>(Input<T>? port)
        where T : class => port is null ? null : Get(port);

    private int IndexOf(Port port) => Array.IndexOf(ports, port) is >= 0 and var index
        ? index
        : throw new ArgumentException("This is not a wired port of the node being called.", nameof(port));
}
