using System.Diagnostics;

namespace Lnst.Graph;

/// <summary>The engine's spans: one for the run, and under it one for each node call.</summary>
public static class RunTelemetry
{
    /// <summary>The name to give OpenTelemetry's <c>AddSource</c>.</summary>
    public const string SourceName = "Lnst.Graph";

    private static readonly ActivitySource Source = new(SourceName);

    internal static Activity? StartRun(string? graphFile) =>
        Source.StartActivity("run")?.SetTag("lnst.graph", graphFile);

    // The parent is explicit because a worker's ambient activity is that of whichever call queued its task.
    internal static Activity? StartCall(ActivityContext run, string nodeId, string type, string phase, int? frame) =>
        Source.StartActivity(nodeId, ActivityKind.Internal, run)
            ?.SetTag("lnst.node.id", nodeId)
            .SetTag("lnst.node.type", type)
            .SetTag("lnst.phase", phase)
            .SetTag("lnst.frame", frame);

    internal static void TagCurrent(string name, double value)
    {
        if (Activity.Current is { } span && span.Source == Source)
            span.SetTag($"lnst.measure.{name}", value);
    }
}
