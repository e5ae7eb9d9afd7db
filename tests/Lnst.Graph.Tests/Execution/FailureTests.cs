using static Lnst.Graph.Tests.TestGraphs;

namespace Lnst.Graph.Tests;

public class FailureTests
{
    private static readonly GraphDocument Chain = Sketch("load count", "work mix a<load", "save collect a<work");

    [Fact]
    public void A_node_exception_gains_the_node_and_the_frame()
    {
        var fault = Assert.Throws<NodeException>(
            () => Chain.RunWith(AtWork3(() => throw new NodeException("too thin."))));

        Assert.Equal("node 'work', frame 3: too thin.", fault.Message);
        Assert.Equal(("work", 3), (fault.NodeId, fault.Frame));
    }

    [Fact]
    public void The_host_can_count_other_exceptions_as_the_users_even_from_a_parallel_loop()
    {
        Probe probe = AtWork3(() => Parallel.For(0, 4, _ => throw new InvalidDataException("a.vdb is truncated.")));

        var fault = Assert.Throws<NodeException>(
            () => Chain.RunWith(probe, new RunOptions { IsUserFault = cause => cause is InvalidDataException }));

        Assert.Equal("node 'work', frame 3: a.vdb is truncated.", fault.Message);
    }

    [Fact]
    public void A_cancellation_that_nobody_asked_for_is_a_failure()
    {
        var failure = Assert.Throws<NodeFailedException>(
            () => Chain.RunWith(AtWork3(() => throw new OperationCanceledException())));

        Assert.Equal("work", failure.NodeId);
    }

    [Fact]
    public void A_failure_cancels_a_call_that_is_under_way_elsewhere()
    {
        using var working = new ManualResetEventSlim();
        var probe = new Probe
        {
            OnCall = (context, _, frame) =>
            {
                if ((context.NodeId, frame) == ("work", 1))
                {
                    working.Set();
                    context.Cancellation.WaitHandle.WaitOne();
                }
                else if ((context.NodeId, frame) == ("load", 2) && working.Wait(Patience, context.Cancellation))
                {
                    throw new NodeException("gone.");
                }
            },
        };

        Assert.Equal("load", Assert.Throws<NodeException>(() => Chain.RunWith(probe)).NodeId);
        Assert.Equal(0, probe.Live);
    }

    [Fact]
    public void A_run_that_is_interrupted_beforehand_opens_nothing()
    {
        var probe = new Probe();
        using var interrupt = new CancellationTokenSource();
        interrupt.Cancel();

        Assert.Throws<OperationCanceledException>(() => Chain.RunWith(probe, interrupt: interrupt));
        Assert.Empty(probe.Calls);
    }

    [Fact]
    public void An_observer_that_throws_ends_the_run_without_a_leak()
    {
        var probe = new Probe();
        var options = new RunOptions { Observer = happening => Assert.IsNotType<NodeFinished>(happening) };

        Assert.Throws<NodeFailedException>(() => Chain.RunWith(probe, options));
        Assert.Equal(0, probe.Live);
    }

    private static Probe AtWork3(Action action) => new()
    {
        OnCall = (context, _, frame) =>
        {
            if ((context.NodeId, frame) == ("work", 3))
                action();
        },
    };
}
