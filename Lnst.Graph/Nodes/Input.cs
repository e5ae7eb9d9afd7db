namespace Lnst.Graph;

/// <summary>An input port of any type.</summary>
public abstract class Port
{
    private protected Port()
    {
    }

    /// <summary>Whether the port has one value for all frames, since no source and no keys feed it.</summary>
    public bool IsConstant { get; internal set; }

    /// <summary>In a <see cref="NodeTrial"/>, the node that gives this port its values.</summary>
    internal Node? Feed { get; init; }
}

/// <summary>
/// An input port, declared as a property of a node; a nullable property makes it optional. It holds no value:
/// it is the key with which <see cref="Frame"/> gives one.
/// </summary>
public class Input<T> : Port
    where T : class
{
    internal Input()
    {
    }
}
