namespace Lnst.Graph;

/// <summary>
/// An error of the user's input, met by a node. The message gives the cause and the remedy; the engine adds the
/// node's id and the frame.
/// </summary>
public class NodeException(string message, Exception? cause = null) : Exception(message, cause)
{
    /// <summary>The node at fault, once the exception has left the engine.</summary>
    public string? NodeId { get; internal init; }

    /// <summary>The frame at which it happened, if at any.</summary>
    public int? Frame { get; internal init; }
}
