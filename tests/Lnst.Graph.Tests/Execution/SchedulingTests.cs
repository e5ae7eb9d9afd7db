using System.Collections.Concurrent;
using static Lnst.Graph.Tests.TestGraphs;

namespace Lnst.Graph.Tests;

public class SchedulingTests
{
    private static readonly GraphDocument Chain =
        Sketch("load count range=1-9", "work mix a<load", "save collect a<work");

    [Fact]
    public void One_frame_loads_while_the_one_before_is_computed_and_the_one_before_that_written() =>
        AssertMeet(Chain, new RunOptions { IoWorkers = 2 }, ("load", 6), ("work", 5), ("save", 4));

    [Fact]
    public void Frames_overlap_across_a_window() => AssertMeet(
        Sketch("load count range=1-12", "work accumulate a<load", "calm blur a<work reach=3", "save collect a<calm"),
        new RunOptions { IoWorkers = 2 },
        ("load", 9),
        ("work", 8),
        ("save", 4));

    [Fact]
    public void A_per_frame_node_works_on_several_frames_at_once() =>
        AssertMeet(Chain, new RunOptions { ComputeWorkers = 3 }, ("work", 4), ("work", 5), ("work", 6));

    [Fact]
    public void One_frame_in_flight_finishes_each_frame_before_it_loads_the_next()
    {
        var probe = new Probe();
        Chain.RunWith(probe, new RunOptions { FramesInFlight = 1, ComputeWorkers = 3, IoWorkers = 3 });

        Assert.Equal(
            Enumerable.Range(1, 9).SelectMany(frame => Enumerable.Repeat(frame, 3)),
            probe.Calls.Where(call => call.Phase == "frame").Select(call => call.Frame));
    }

    [Fact]
    public void With_no_io_workers_every_call_runs_on_the_one_compute_thread()
    {
        var threads = new ConcurrentBag<Thread>();
        var probe = new Probe { OnCall = (_, _, _) => threads.Add(Thread.CurrentThread) };
        Chain.RunWith(probe, new RunOptions { IoWorkers = 0 });

        Assert.Single(threads.Distinct());
        Assert.Equal(9, probe.WrittenBy("save").Length);
    }

    [Fact]
    public void A_worker_takes_the_oldest_frame_first()
    {
        // With one loader, the start of its third frame shows that the second is already waiting for "first".
        using var laterFramesWait = new ManualResetEventSlim();
        var probe = new Probe
        {
            OnCall = (context, _, frame) =>
            {
                if ((context.NodeId, frame) == ("load", 3))
                    laterFramesWait.Set();
                if ((context.NodeId, frame) == ("first", 1))
                    Assert.True(laterFramesWait.Wait(Patience, context.Cancellation));
            },
        };
        Sketch(
            "load count range=1-3",
            "first mix a<load",
            "second mix a<first",
            "third mix a<second",
            "save collect a<third")
            .RunWith(probe);

        Assert.Equal(
            [1, 1, 1, 2, 2, 2, 3, 3, 3],
            probe.Calls.Where(c => c is { Phase: "frame", Node: not ("load" or "save") }).Select(c => c.Frame));
    }

    [Theory]
    [InlineData(1, 0)]
    [InlineData(1, 4)]
    [InlineData(3, 0)]
    [InlineData(3, 4)]
    public void A_diamond_with_a_window_on_one_arm_holds_few_values_however_long_the_run(int inFlight, int radius)
    {
        var probe = new Probe();
        Sketch(
            "load count range=1-400",
            $"calm blur a<load reach={radius}",
            "join mix a<load b<calm",
            "save collect a<join")
            .RunWith(probe, new RunOptions { FramesInFlight = inFlight, IoWorkers = 2 });

        // The window of loaded frames, a loaded and a derived value for each frame in flight, and the two values that
        // the one compute worker is making.
        Assert.InRange(probe.MostLive, (2 * radius) + 1, (2 * radius) + (2 * inFlight) + 2);
        Assert.Equal(400, probe.WrittenBy("save").Length);
    }

    [Fact]
    public void A_stalled_sink_holds_the_source_back()
    {
        using var allAdmittedAreComputed = new ManualResetEventSlim();
        var probe = new Probe
        {
            OnCall = (context, _, frame) =>
            {
                if ((context.NodeId, frame) == ("work", 3))
                    allAdmittedAreComputed.Set();
                if ((context.NodeId, frame) != ("save", 1))
                    return;
                Assert.True(allAdmittedAreComputed.Wait(Patience, context.Cancellation));
                Assert.DoesNotContain(("load", "frame", 4), context.Service<Probe>().Calls);
            },
        };

        Chain.RunWith(probe, new RunOptions { IoWorkers = 2 });

        Assert.Equal(9, probe.WrittenBy("save").Length);
    }

    [Fact]
    public void Every_call_runs_on_its_lanes_dedicated_thread_inside_the_hosts_scope()
    {
        using var depth = new ThreadLocal<int>();
        var threads = new ConcurrentBag<(string Node, Thread Thread)>();
        var probe = new Probe
        {
            OnCall = (context, _, _) =>
            {
                Assert.Equal(1, depth.Value);
                Assert.False(Thread.CurrentThread.IsThreadPoolThread);
                threads.Add((context.NodeId, Thread.CurrentThread));
            },
        };
        IDisposable Enter(Lane lane)
        {
            Assert.StartsWith($"lnst {lane} ", Thread.CurrentThread.Name, StringComparison.Ordinal);
            depth.Value++;
            return new OnDispose(() => depth.Value--);
        }

        Chain.RunWith(probe, new RunOptions { EnterNode = Enter });

        Dictionary<string, Thread> threadOf = threads.Distinct().ToDictionary();
        Assert.Same(threadOf["load"], threadOf["save"]);
        Assert.NotSame(threadOf["load"], threadOf["work"]);
        Assert.All(threadOf.Values, thread => Assert.False(thread.IsAlive));
    }

    [Fact]
    public void A_node_may_wait_for_tasks_of_its_own_without_blocking_its_lane()
    {
        var probe = new Probe { OnCall = (context, _, _) => WaitForYield(context.Cancellation) };
        static void WaitForYield(CancellationToken cancellation) => YieldOnce().Wait(cancellation);
        static async Task YieldOnce() => await Task.Yield();

        Chain.RunWith(probe);

        Assert.Equal(9, probe.WrittenBy("save").Length);
    }

    // Each call waits inside its node for the others, so the run ends only if they are all under way at once.
    private static void AssertMeet(GraphDocument graph, RunOptions options, params (string Node, int Frame)[] calls)
    {
        using var meeting = new Barrier(calls.Length);
        var probe = new Probe
        {
            OnCall = (context, _, frame) =>
            {
                if (calls.Contains((context.NodeId, frame)))
                    Assert.True(meeting.SignalAndWait(Patience, context.Cancellation));
            },
        };

        graph.RunWith(probe, options);

        Assert.Equal(1, meeting.CurrentPhaseNumber);
    }
}
