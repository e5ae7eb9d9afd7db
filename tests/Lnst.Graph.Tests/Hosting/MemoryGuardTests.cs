using System.Text.Json.Nodes;

namespace Lnst.Graph.Tests;

public sealed class MemoryGuardTests : IDisposable
{
    private static readonly GraphDocument Chain =
        TestGraphs.Sketch("source count range=1-5", "sum stored-accumulate a<source", "out stored-collect a<sum");

    private static readonly MemoryUse Plenty = new(1e9, 1e15);

    private readonly ScratchFolder scratch = new();
    private readonly Lock gate = new();
    private MemoryUse use = Plenty;
    private int readings;

    private MemoryGuard Guard => new(Read) { Savings = _ => ["sum.size"] };

    private JsonNode Record => JsonNode.Parse(File.ReadAllText(scratch["out/run.json"]))!;

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void A_run_that_outgrows_the_memory_says_how_far_it_got_and_resumes()
    {
        var stop = Assert.Throws<MemoryExhaustedException>(() => Run(Guard, node => Exhaust(node, new(8e9, 50e6))));

        Assert.Equal(
            "The run ran out of memory in node 'sum': it was using 8.0 GB, and the system had only 50 MB more to give. "
            + "Frames 1-2 are finished and kept. Lower sum.size, or give it more memory. The same command resumes from "
            + "there, unless a setting that changes the result is changed.",
            stop.Message);
        Assert.Equal([1, 2], stop.FinishedFrames);
        Assert.Equal(("failed", stop.Message), ((string?)Record["status"], (string?)Record["error"]));
        Assert.Equal(2, Directory.GetFiles(scratch["out"], "out_*").Length);

        Set(Plenty);
        Probe again = Run(Guard, _ => { });
        Assert.Equal([3, 4, 5], again.Calls.Where(call => call.Node == "sum").Select(call => call.Frame));
        Assert.Equal("57", File.ReadAllText(scratch["out/out_5"]));
    }

    [Fact]
    public void One_byte_over_the_users_limit_stops_a_run()
    {
        var stop = Assert.Throws<MemoryExhaustedException>(
            () => Run(Guard with { Limit = 2e9 }, node => Exhaust(node, new(2e9 + 1, 1e15)), cache: false));

        Assert.Matches("over its limit of 2.0 GB.*had no disk cache", stop.Message);
    }

    [Theory]
    [InlineData(2e9, 1e15, 2e9)]
    [InlineData(19.6e9, 0.4e9, double.PositiveInfinity)]
    [InlineData(1.96e9, 0.04e9, double.PositiveInfinity)]
    [InlineData(1e12, double.PositiveInfinity, double.PositiveInfinity)]
    public void A_run_that_holds_steady_just_within_its_memory_goes_on(double used, double left, double limit)
    {
        Set(new(used, left));

        Run(Guard with { Limit = limit }, _ => AwaitReadings());

        Assert.Equal("done", (string?)Record["status"]);
    }

    [Fact]
    public void Rapid_growth_is_stopped_where_steady_use_is_not() =>
        Assert.Throws<MemoryExhaustedException>(() => Run(Guard, node => Exhaust(node, new(19.6e9, 0.4e9))));

    [Fact]
    public void Memory_that_can_be_given_back_does_not_stop_a_run()
    {
        Run(Guard with { Reclaim = () => Set(Plenty) }, _ =>
        {
            Set(new(8e9, 0));
            AwaitReadings();
        });

        Assert.Equal("done", (string?)Record["status"]);
    }

    [Theory]
    [InlineData(90e6, false)]
    [InlineData(10e6, true)]
    public void The_last_resort_is_for_a_node_that_goes_on_growing_and_finds_the_record_written(double left, bool taken)
    {
        (string?, string?)? seen = null;
        MemoryGuard guard =
            Guard with { LastResort = _ => seen = ((string?)Record["status"], (string?)Record["error"]) };

        var stop = Assert.Throws<MemoryExhaustedException>(() => Run(guard, node =>
        {
            Set(new(8e9, 95e6));
            Assert.True(node.Cancellation.WaitHandle.WaitOne(TestGraphs.Patience));
            Set(new(8e9, left));
            AwaitReadings(orUntil: () => seen is not null);
        }));

        Assert.Equal(taken ? ("failed", stop.Message) : null, seen);
    }

    [Fact]
    public void A_guard_that_does_not_watch_still_explains_a_failed_allocation()
    {
        Set(new(3e9, 0));

        var stop = Assert.Throws<MemoryExhaustedException>(() => Run(Guard with { Watches = false }, _ =>
        {
            Assert.Equal(0, readings);
            Parallel.For(0, 1, _ => GC.KeepAlive(new byte[int.MaxValue]));
        }));

        Assert.Matches("in node 'sum': it was using 3.0 GB, and a request for more failed. Frames 1-2", stop.Message);
        Assert.Equal(stop.Message, (string?)Record["error"]);
    }

    [Fact]
    public void A_reading_that_itself_lacks_memory_is_tried_again()
    {
        int calls = 0;
        var guard = new MemoryGuard(() => ++calls == 1 ? throw new InsufficientMemoryException() : Read());

        Assert.Throws<MemoryExhaustedException>(() => Run(guard, node => Exhaust(node, new(8e9, 0))));
    }

    [Fact]
    public void Other_failures_are_left_as_they_are() =>
        Assert.Throws<NodeFailedException>(() => Run(Guard, _ => throw new InvalidOperationException()));

    private MemoryUse Read()
    {
        lock (gate)
        {
            readings++;
            return use;
        }
    }

    private void Set(MemoryUse now)
    {
        lock (gate)
            use = now;
    }

    private void Exhaust(NodeContext node, MemoryUse now)
    {
        AwaitReadings();
        Set(now);
        Assert.True(node.Cancellation.WaitHandle.WaitOne(TestGraphs.Patience));
        node.Cancellation.ThrowIfCancellationRequested();
    }

    /// <summary>Until the guard has read the memory as it is now, and has acted on that.</summary>
    private void AwaitReadings(Func<bool>? orUntil = null)
    {
        int enough = Volatile.Read(ref readings) + 4;
        Assert.True(SpinWait.SpinUntil(
            () => Volatile.Read(ref readings) >= enough || orUntil?.Invoke() == true, TestGraphs.Patience));
    }

    private Probe Run(MemoryGuard guard, Action<NodeContext> inThirdFrame, bool cache = true)
    {
        var probe = new Probe
        {
            OnCall = (node, phase, frame) =>
            {
                if ((node.NodeId, phase, frame) is ("sum", "frame", 3))
                    inThirdFrame(node);
            },
        };
        Chain.RunWith(probe, new RunOptions
        {
            OutputFolder = scratch["out"],
            RecordName = "run.json",
            FramesInFlight = 1,
            Store = cache ? new DiskCache(scratch["cache"], 1 << 20) : null,
            Memory = guard,
        });
        return probe;
    }
}
