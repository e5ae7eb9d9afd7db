using Lnst.Graph;

namespace Stall;

/// <summary>Blocks for ever and ignores cancellation, as a call to a lost file server would.</summary>
[Node("never-returns", "Tests")]
public sealed class NeverReturns : SinkNode
{
    /// <summary>Anything.</summary>
    public required Input<object> Value { get; init; }

    /// <inheritdoc/>
    protected override void Write(Frame frame)
    {
        Context.Report("Stalled.");
        Thread.Sleep(Timeout.Infinite);
    }
}
