namespace Lnst.Graph;

/// <summary>A node failed, and not through the user's input: a defect, or a full disk. The cause is inside.</summary>
public sealed class NodeFailedException : Exception
{
    internal NodeFailedException(string message, Exception cause, string nodeId, int? frame)
        : base(message, cause)
    {
        NodeId = nodeId;
        Frame = frame;
    }

    /// <summary>The node that failed.</summary>
    public string NodeId { get; }

    /// <summary>The frame at which it happened, if at any.</summary>
    public int? Frame { get; }
}
