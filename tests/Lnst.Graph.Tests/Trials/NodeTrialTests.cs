namespace Lnst.Graph.Tests;

public class NodeTrialTests
{
    private readonly Probe probe = new();

    private RunOptions Options => new() { Services = [probe] };

    [Fact]
    public void Results_come_in_frame_order_and_live_as_long_as_the_callers_scope()
    {
        using (new SharedScope())
        {
            var node = new Mix { A = NodeTrial.Frames(Of(1), Of(2)), B = NodeTrial.Constant(Of(10)) };

            Assert.Equal([31, 32], NodeTrial.Run(node, Options with { ComputeWorkers = 2 }).Select(n => n.Value));
        }

        Assert.Equal(0, probe.Live);
    }

    [Fact]
    public void A_window_reaches_by_frame_number_and_not_by_count()
    {
        using var scope = new SharedScope();
        var node = new Blur { A = NodeTrial.Numbered((1, Of(1)), (3, Of(100)), (9, Of(7))), Reach = 2 };

        Assert.Equal([10 + 1200, 8 + 1000, 70], NodeTrial.Run(node, Options).Select(number => number.Value));
    }

    [Fact]
    public void A_sink_reports_its_files()
    {
        using var scratch = new ScratchFolder();

        RunReport report = NodeTrial.Run(
            new WriteText { Text = NodeTrial.Frames("hi") }, new() { OutputFolder = scratch.Path });

        Assert.Equal("hi", File.ReadAllText(Assert.Single(report.Nodes[^1].Outputs)));
    }

    [Fact]
    public void The_nodes_own_faults_stop_a_trial() =>
        Assert.Contains("it has no path", Assert.Throws<GraphException>(() => NodeTrial.Run(new ReadText())).Message);

    private Number Of(long value) => new(probe, value);
}
