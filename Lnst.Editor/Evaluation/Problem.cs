using Lnst.Editor.Theme;

namespace Lnst.Editor.Evaluation;

/// <summary>An error, or a run's warning, and the node it is at if any.</summary>
internal sealed record Problem(string? NodeId, string Message, bool IsWarning = false)
{
    public string Place => NodeId ?? "Graph";

    public string Sentence => Wording.Capitalised(Message);

    /// <summary>The errors that ended a run. There is at least one.</summary>
    public static Problem[] AllOf(Exception failure) => failure switch
    {
        GraphException refusal => [.. refusal.Faults.Select(error => new Problem(error.NodeId, error.Message))],
        NodeException error => [new Problem(error.NodeId, error.NodeId is null ? error.Message : Cause(error))],
        _ => [new Problem((failure as NodeFailedException)?.NodeId, Cause(failure))],
    };

    // libtorch puts a native stack trace in its messages.
    private static string Cause(Exception thrown) => (thrown.InnerException ?? thrown).Message.Split('\n')[0];
}
