using System.Diagnostics;
using OpenTelemetry;
using OpenTelemetry.Trace;
using static Lnst.Graph.Tests.TestGraphs;

namespace Lnst.Graph.Tests;

// A tracer hears every run in the process.
[CollectionDefinition(nameof(ObservationTests), DisableParallelization = true)]
[Collection(nameof(ObservationTests))]
public class ObservationTests
{
    private static readonly GraphDocument Graph =
        Sketch("k constant", "load count range=1-3", "work mix a<load b<k", "save collect a<work");

    private static Probe Measuring => new()
    {
        OnCall = (context, phase, frame) =>
        {
            if ((context.NodeId, phase) == ("work", "frame"))
                context.Measure(frame, "loss", frame / 2.0);
        },
    };

    [Fact]
    public void OpenTelemetry_gets_a_span_for_each_node_and_frame_under_the_runs()
    {
        List<Activity> spans = Trace(() => Graph.RunWith(Measuring));

        Activity run = Assert.Single(spans, span => span.DisplayName == "run");
        Assert.All(spans.Except([run]), span => Assert.Equal(run.SpanId, span.ParentSpanId));
        Assert.Equal(
            ["k ", "load 1", "load 2", "load 3", "save 1", "save 2", "save 3", "work 1", "work 2", "work 3"],
            spans.Where(span => span.GetTagItem("lnst.phase") is "frame")
                .Select(span => $"{span.DisplayName} {span.GetTagItem("lnst.frame")}").Order());
        Activity work3 = spans.Single(span => span.DisplayName == "work" && span.GetTagItem("lnst.frame") is 3);
        Assert.Equal("mix", work3.GetTagItem("lnst.node.type"));
        Assert.Equal(1.5, work3.GetTagItem("lnst.measure.loss"));
    }

    [Fact]
    public void A_failure_marks_its_span_and_the_runs()
    {
        var probe = new Probe { OnCall = (node, _, frame) => Assert.NotEqual(("work", 2), (node.NodeId, frame)) };

        List<Activity> spans = Trace(() => Assert.Throws<NodeFailedException>(() => Graph.RunWith(probe)));

        Assert.Equal(
            ["work", "run"], spans.Where(s => s.Status == ActivityStatusCode.Error).Select(s => s.DisplayName));
    }

    [Fact]
    public void The_observer_sees_live_values_measurements_and_progress_that_only_rises()
    {
        var events = new List<RunEvent>();
        var values = new List<long>();
        void Observe(RunEvent happening)
        {
            events.Add(happening);
            if (happening is NodeFinished { NodeId: "work", Value: Number number })
                values.Add(number.Value);
        }

        Graph.RunWith(Measuring, new RunOptions { Observer = Observe });

        Assert.Equal([1, 2, 3], Assert.IsType<RunStarted>(events[0]).Frames);
        Assert.Equal([1, 2, 3], values);
        Assert.Equal([0.5, 1, 1.5], events.OfType<Measurement>().Select(measurement => measurement.Value));
        RunProgress[] progress = [.. events.OfType<RunProgress>()];
        Assert.Equal(Enumerable.Range(1, 10).Select(calls => calls / 10.0), progress.Select(step => step.Fraction));
        Assert.Equal(new RunProgress(1, 3, 3, TimeSpan.Zero), progress[^1]);
    }

    private static List<Activity> Trace(Action action)
    {
        var spans = new List<Activity>();
        using TracerProvider tracer =
            Sdk.CreateTracerProviderBuilder().AddSource(RunTelemetry.SourceName).AddInMemoryExporter(spans).Build();
        action();
        return spans;
    }
}
