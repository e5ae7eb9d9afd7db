namespace Lnst.Graph.Tests;

/// <summary>Each property is checked on a fixed range of seeds, so a failure names one that repeats it.</summary>
public class RandomGraphTests
{
    [Fact]
    public void Results_equal_the_sequential_evaluators_and_nothing_leaks() => ForSeeds(600, (graph, _) =>
    {
        var probe = new Probe { OnCall = Jitter };
        graph.Document.RunWith(probe, graph.Options);

        foreach ((string sink, (int, long)[] values) in graph.Expected)
            Assert.Equal(values, probe.WrittenBy(sink));
        Assert.Equal(graph.Expected.Select(sink => sink.Sink).Order(), probe.NodesIn("finish"));
        Assert.Equal(probe.Calls.Count, probe.Calls.Distinct().Count());
        AssertCleanedUp(probe);
    });

    [Fact]
    public void A_failure_in_any_call_ends_the_run_cleanly_and_names_its_node() => ForSeeds(400, (graph, seed) =>
    {
        (string Node, string Phase, int Frame) doomed = PickCall(graph, seed);
        var probe = new Probe
        {
            OnCall = (context, phase, frame) =>
            {
                Jitter(context, phase, frame);
                if ((context.NodeId, phase, frame) == doomed)
                    throw new InvalidDataException("doomed");
            },
        };

        var failure = Assert.Throws<NodeFailedException>(() => graph.Document.RunWith(probe, graph.Options));

        Assert.Equal(doomed.Node, failure.NodeId);
        Assert.IsType<InvalidDataException>(failure.InnerException);
        if (doomed.Phase is "open" or "frame")
            Assert.Empty(probe.NodesIn("finish"));
        AssertWroteOnlyCorrectPrefixes(graph, probe);
        AssertCleanedUp(probe);
    });

    [Fact]
    public void An_interruption_in_any_call_ends_the_run_cleanly() => ForSeeds(400, (graph, seed) =>
    {
        (string Node, string Phase, int Frame) last = PickCall(graph, seed, only: "frame");
        using var interrupt = new CancellationTokenSource();
        var probe = new Probe
        {
            OnCall = (context, phase, frame) =>
            {
                Jitter(context, phase, frame);
                if ((context.NodeId, phase, frame) == last)
                    interrupt.Cancel();
                // Some nodes heed the token, and some finish their frame.
                if (phase == "frame" && frame % 2 == 0)
                    context.Cancellation.ThrowIfCancellationRequested();
            },
        };

        Assert.ThrowsAny<OperationCanceledException>(() => graph.Document.RunWith(probe, graph.Options, interrupt));

        Assert.Empty(probe.NodesIn("finish"));
        AssertWroteOnlyCorrectPrefixes(graph, probe);
        AssertCleanedUp(probe);
    });

    private static void ForSeeds(int count, Action<RandomGraph, int> check) =>
        Assert.All(Enumerable.Range(0, count), seed => check(new RandomGraph(seed), seed));

    // Shuffles the order in which parallel calls end.
    private static void Jitter(NodeContext context, string phase, int frame)
    {
        if (HashCode.Combine(context.NodeId, phase, frame) % 3 == 0)
            Thread.Yield();
    }

    private static (string Node, string Phase, int Frame) PickCall(RandomGraph graph, int seed, string? only = null)
    {
        var rehearsal = new Probe();
        graph.Document.RunWith(rehearsal, graph.Options);
        var calls = rehearsal.Calls.Where(call => only is null || call.Phase == only).Order().ToArray();
        return calls[new Random(seed).Next(calls.Length)];
    }

    private static void AssertWroteOnlyCorrectPrefixes(RandomGraph graph, Probe probe)
    {
        foreach ((string sink, (int, long)[] values) in graph.Expected)
            Assert.Equal(values.Take(probe.WrittenBy(sink).Length), probe.WrittenBy(sink));
    }

    private static void AssertCleanedUp(Probe probe)
    {
        Assert.Equal(0, probe.Live);
        Assert.Equal(probe.NodesIn("open"), probe.NodesIn("dispose"));
    }
}
