using static Lnst.Graph.Tests.TestGraphs;

namespace Lnst.Graph.Tests;

public class FrameAssignmentTests
{
    private readonly Probe probe = new();

    [Fact]
    public void Joined_sources_run_the_selected_frames_they_share_and_warn_of_the_rest()
    {
        RunReport report = Sketch("a count range=1-9", "b count range=3-20", "m mix a<a b<b", "out collect a<m")
            .RunWith(probe, new RunOptions { Frames = FrameSelection.Parse("1-9x2") });

        Assert.Equal([(3, 12L), (5, 20), (7, 28), (9, 36)], probe.WrittenBy("out"));
        NodeMessage warning = Assert.Single(report.Messages);
        Assert.Equal(("a", true), (warning.NodeId, warning.IsWarning));
        Assert.StartsWith("frames 1 are left out", warning.Text);
    }

    [Fact]
    public void Branches_that_share_only_a_constant_keep_their_own_frames_and_compute_it_once()
    {
        RunReport report = Sketch(
            "style constant value=10",
            "a count range=1-2",
            "b count range=7-9",
            "ma mix a<a b<style",
            "mb mix a<b b<style",
            "outA collect a<ma",
            "outB collect a<mb").RunWith(probe);

        Assert.Equal([(1, 31L), (2, 32)], probe.WrittenBy("outA"));
        Assert.Equal([(7, 37L), (8, 38), (9, 39)], probe.WrittenBy("outB"));
        Assert.Single(probe.Calls, call => call.Node == "style");
        Assert.Equal([1, 2, 7, 8, 9], report.Frames);
    }

    [Fact]
    public void A_node_knows_its_frames_when_it_opens()
    {
        IReadOnlyList<int> seen = [];
        var watcher = new Probe
        {
            OnCall = (context, phase, _) => seen = (context.NodeId, phase) == ("m", "open") ? context.Frames : seen,
        };

        Sketch("a count", "m mix a<a", "out collect a<m")
            .RunWith(watcher, new() { Frames = FrameSelection.Parse("4-99") });

        Assert.Equal([4, 5], seen);
    }

    [Theory]
    [InlineData("1-4", "6-10x2", "1-99", "no frame in common: 'a' has 1-4 and 'b' has 6-10x2")]
    [InlineData("1-4", "1-4", "50-60", "None of the frames 50-60 is there to run: 'a' has 1-4")]
    [InlineData("1-4", "9999", "1-99", "node 'b': it has no frames")]
    public void No_frames_to_run_is_the_users_fault(string a, string b, string selection, string message)
    {
        GraphDocument graph = Sketch($"a count range={a}", $"b count range={b}", "m mix a<a b<b", "out collect a<m");

        var fault = Assert.Throws<NodeException>(
            () => graph.RunWith(probe, new RunOptions { Frames = FrameSelection.Parse(selection) }));

        Assert.Contains(message, fault.Message);
        Assert.Equal(["a", "b"], probe.NodesIn("dispose"));
    }
}
