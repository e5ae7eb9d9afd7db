using System.Collections.Concurrent;
using System.Diagnostics;
using System.Diagnostics.Metrics;

namespace Lnst.Graph;

/// <summary>The metrics of <see cref="RunTelemetry"/>.</summary>
internal static class RunMetrics
{
    private static readonly Meter Meter = new(RunTelemetry.SourceName);
    private static readonly ConcurrentDictionary<string, Gauge<double>> Figures = [];

    private static readonly Histogram<double> Duration = Meter.CreateHistogram<double>(
        "lnst.node.duration",
        "s",
        "The time that a node took over a frame.",
        advice: new() { HistogramBucketBoundaries = [0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 100, 300] });

    private static readonly Gauge<double> QueueDepth = Meter.CreateGauge<double>(
        "lnst.node.queue.depth", "{frame}", "The frames that have their inputs and wait for a node.");

    private static readonly Gauge<double> Memory = Meter.CreateGauge<double>(
        "lnst.memory.usage", "By", "The process's resident memory, when a node last finished a frame.");

    private static readonly Counter<long> Hits = Meter.CreateCounter<long>(
        "lnst.cache.hits", "{frame}", "The frames that a cache spares a node.");

    private static readonly Counter<long> Misses = Meter.CreateCounter<long>(
        "lnst.cache.misses", "{frame}", "The frames that a node must compute, in a run with a cache.");

    public static void RecordQueue(PlannedNode node, int waiting) => QueueDepth.Record(waiting, TagsOf(node));

    /// <summary>An observer that turns a run's events into metrics.</summary>
    public static Action<RunEvent> ObserverFor(GraphPlan plan)
    {
        Dictionary<string, TagList> tags = plan.Nodes.ToDictionary(node => node.Id, TagsOf);
        void Count(string id, int hits, int misses)
        {
            Hits.Add(hits, tags[id]);
            Misses.Add(misses, tags[id]);
        }

        return happening =>
        {
            switch (happening)
            {
                // A result that was kept in memory takes no time, and is no call.
                case NodeFinished { Elapsed.Ticks: > 0 } finished:
                    Duration.Record(finished.Elapsed.TotalSeconds, tags[finished.NodeId]);
                    if (Memory.Enabled)
                        Memory.Record(Environment.WorkingSet);
                    break;
                case Measurement figure when tags.TryGetValue(figure.NodeId, out TagList node):
                    Figures.GetOrAdd(figure.Name, CreateFigure).Record(figure.Value, node);
                    break;
                case NodeSpared disk:
                    Count(disk.NodeId, disk.Restored + disk.Skipped, disk.Computed);
                    break;
                case NodeKeyed kept:
                    Count(kept.NodeId, kept.IsReused ? kept.FrameCount : 0, kept.IsReused ? 0 : kept.FrameCount);
                    break;
            }
        };
    }

    private static TagList TagsOf(PlannedNode node) =>
        new() { { RunTelemetry.NodeIdTag, node.Id }, { RunTelemetry.NodeTypeTag, node.Type.Name } };

    // OpenTelemetry drops an instrument whose name has other characters.
    private static Gauge<double> CreateFigure(string name) => Meter.CreateGauge<double>(
        $"lnst.measure.{string.Concat(name.Select(letter => char.IsAsciiLetterOrDigit(letter) ? letter : '_'))}");
}
