using System.Diagnostics;

namespace Lnst.Graph;

/// <summary>The engine's spans and metrics. They go nowhere unless the host listens.</summary>
public static class RunTelemetry
{
    /// <summary>The name to give OpenTelemetry's <c>AddSource</c> and <c>AddMeter</c>.</summary>
    public const string SourceName = "Lnst.Graph";

    internal const string NodeIdTag = "lnst.node.id";
    internal const string NodeTypeTag = "lnst.node.type";

    private static readonly ActivitySource Source = new(SourceName);

    internal static Activity? StartRun(string? graphFile) =>
        Source.StartActivity("run")?.SetTag("lnst.graph", graphFile);

    // The parent is explicit because a worker's ambient activity is that of whichever call queued its task.
    internal static Activity? StartCall(ActivityContext run, string nodeId, string type, string phase, int? frame) =>
        Source.StartActivity(nodeId, ActivityKind.Internal, run)
            ?.SetTag(NodeIdTag, nodeId)
            .SetTag(NodeTypeTag, type)
            .SetTag("lnst.phase", phase)
            .SetTag("lnst.frame", frame);

    internal static void TagCurrent(string name, double value)
    {
        if (Activity.Current is { } span && span.Source == Source)
            span.SetTag($"lnst.measure.{name}", value);
    }
}
