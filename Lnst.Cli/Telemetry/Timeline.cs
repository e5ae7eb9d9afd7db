using System.Diagnostics;
using System.Diagnostics.Metrics;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Lnst.Cli.Telemetry;

/// <summary>Gathers the engine's spans and gauges as events of the Trace Event format, which Perfetto opens.</summary>
internal sealed class Timeline : IDisposable
{
    private const string Prefix = "lnst.";

    private readonly Lock gate = new();
    private readonly DateTime origin = DateTime.UtcNow;
    private readonly long originStamp = Stopwatch.GetTimestamp();
    private readonly List<(double Time, string Json)> events = [];
    private readonly HashSet<int> threads = [];
    private readonly Dictionary<int, (double Start, double End)> frames = [];
    private readonly ActivityListener spans;
    private readonly MeterListener gauges = new();

    public Timeline()
    {
        Add("M", "process_name", 0, new() { ["args"] = new JsonObject { ["name"] = "lnst" } });
        spans = new ActivityListener
        {
            ShouldListenTo = source => source.Name == RunTelemetry.SourceName,
            Sample = (ref _) => ActivitySamplingResult.AllData,
            ActivityStopped = AddSpan,
        };
        ActivitySource.AddActivityListener(spans);
        gauges.InstrumentPublished = (instrument, listener) =>
        {
            if (instrument is Gauge<double> { Meter.Name: RunTelemetry.SourceName })
                listener.EnableMeasurementEvents(instrument);
        };
        gauges.SetMeasurementEventCallback<double>((gauge, value, tags, _) =>
            AddReading(gauge.Name[Prefix.Length..] + (tags is [var node, ..] ? $" {node.Value}" : ""), value));
        gauges.Start();
    }

    /// <summary>How every file that <see cref="Write"/> makes begins.</summary>
    public static ReadOnlySpan<byte> Opening => "{\"traceEvents\":"u8;

    public void Write(Stream stream)
    {
        using var writer = new Utf8JsonWriter(stream);
        writer.WriteStartObject();
        writer.WriteStartArray("traceEvents");
        lock (gate)
        {
            foreach ((_, string json) in events.Concat(frames.SelectMany(FrameEvents)).OrderBy(entry => entry.Time))
                writer.WriteRawValue(json, skipInputValidation: true);
        }

        writer.WriteEndArray();
        writer.WriteString("displayTimeUnit", "ms");
        writer.WriteEndObject();
    }

    public void Dispose()
    {
        spans.Dispose();
        gauges.Dispose();
    }

    // Slices on a thread must nest. Frames overlap instead, so each is a pair of asynchronous events.
    private static IEnumerable<(double Time, string Json)> FrameEvents(
        KeyValuePair<int, (double Start, double End)> frame)
    {
        JsonObject Identity() => new() { ["cat"] = "frame", ["id"] = $"0x{frame.Key:x}" };
        yield return Event("b", $"frame {frame.Key}", frame.Value.Start, Identity());
        yield return Event("e", $"frame {frame.Key}", frame.Value.End, Identity());
    }

    private static (double, string) Event(string phase, string name, double time, JsonObject fields)
    {
        (fields["ph"], fields["name"], fields["ts"]) = (phase, name, time);
        (fields["pid"], fields["tid"]) = (Environment.ProcessId, Environment.CurrentManagedThreadId);
        return (time, fields.ToJsonString());
    }

    private static JsonNode? Argument(object? value) => value switch
    {
        int number => number,
        double number when double.IsFinite(number) => number,
        _ => value?.ToString(),
    };

    private void AddSpan(Activity span)
    {
        double start = Math.Round((span.StartTimeUtc - origin).TotalMicroseconds);
        double length = Math.Floor(span.Duration.TotalMicroseconds);
        var arguments = new JsonObject(span.TagObjects.Select(tag =>
            KeyValuePair.Create(tag.Key.Replace(Prefix, "").Replace('.', '_'), Argument(tag.Value))));
        if (span.Status == ActivityStatusCode.Error)
            arguments["error"] = span.StatusDescription;
        string phase = span.GetTagItem("lnst.phase") as string ?? "run";
        string name = phase is "frame" or "run" ? span.DisplayName : $"{span.DisplayName} ({phase})";
        lock (gate)
        {
            if (threads.Add(Environment.CurrentManagedThreadId))
            {
                var thread = new JsonObject { ["name"] = Thread.CurrentThread.Name ?? "lnst" };
                Add("M", "thread_name", 0, new() { ["args"] = thread });
            }

            Add("X", name, start, new() { ["cat"] = phase, ["dur"] = length, ["args"] = arguments });
            if (span.GetTagItem("lnst.frame") is int frame)
            {
                (double first, double last) = frames.GetValueOrDefault(frame, (start, start));
                frames[frame] = (Math.Min(first, start), Math.Max(last, start + length));
            }
        }
    }

    private void AddReading(string name, double value)
    {
        // JSON has no NaN.
        if (!double.IsFinite(value))
            return;
        double now = Math.Round(Stopwatch.GetElapsedTime(originStamp).TotalMicroseconds);
        lock (gate)
            Add("C", name, now, new() { ["args"] = new JsonObject { ["value"] = value } });
    }

    private void Add(string phase, string name, double time, JsonObject fields) =>
        events.Add(Event(phase, name, time, fields));
}
