using static Lnst.Graph.Tests.TestGraphs;

namespace Lnst.Graph.Tests;

public class ValidationTests
{
    [Theory]
    [InlineData("x cuont", "there is no node type 'cuont'. Did you mean 'count'?")]
    [InlineData("x teleport", "there is no node type 'teleport'. Choose one from `lnst nodes`")]
    [InlineData("x blur a<n raech=2", "there is no parameter 'raech'. Did you mean 'reach'?")]
    [InlineData("x blur a<n sigma=2", "there is no parameter 'sigma'. Choose from: reach.")]
    [InlineData("x blur a<n reach=17", "'reach' must be a whole number from 0 to 16 frames, not 17.")]
    [InlineData("x blur a<n reach=1.5", "'reach' must be a whole number")]
    [InlineData("x spell-out scale=1,5", "not '1,5'. Write numbers as in 1500 and 1.5.")]
    [InlineData("x spell-out shift=NaN", "'shift' must be a number, not NaN.")]
    [InlineData("x spell-out loud=maybe", "'loud' must be true or false")]
    [InlineData("x spell-out letterCase=uper-case", "Did you mean 'upper-case'?")]
    [InlineData("x spell-out cache=new\nfolder", "Write the path with /.")]
    [InlineData("x write-text txet<n", "there is no input 'txet'. Did you mean 'text'?")]
    [InlineData("x write-text text<n", "input 'text' takes String, but 'n' gives Number.")]
    [InlineData("x collect a<out", "input 'a' takes Number, but 'out' gives nothing.")]
    [InlineData("x collect a<uot", "is wired to 'uot', but there is no such node.")]
    [InlineData("x collect", "input 'a' is not wired. Wire it to a node that gives Number.")]
    [InlineData("x mix a<x", "closes a cycle: x -> x.")]
    [InlineData("x.y count", "an id cannot be empty or hold '.'")]
    public void A_fault_is_reported_once_at_its_node_with_a_remedy(string node, string message)
    {
        GraphFault fault = Assert.Single(Sketch("n count", "out collect a<n", node).Faults());

        Assert.Equal(node.Split(' ')[0], fault.NodeId);
        Assert.Contains(message, fault.Message);
    }

    [Fact]
    public void The_advice_for_an_unknown_node_leads_to_a_graph_that_runs()
    {
        static string Advice(GraphDocument graph) => Assert.Single(graph.Faults()).Message;
        GraphDocument needed = Sketch("n count", "x teleport a<n", "out collect a<x");
        GraphDocument alone = Sketch("n count", "x teleport a<n");

        Assert.EndsWith("wire another node to input 'a' of 'out', then bypass it.", Advice(needed));
        Assert.EndsWith("To run without it, bypass it.", Advice(needed.WithInput("out", "a", "n")));
        Assert.Equal(2, needed.WithInput("out", "a", "n").WithBypass("x", true).Compile().Nodes.Count);
        Assert.EndsWith("add an export node, then bypass it.", Advice(alone));
        Assert.All([needed, alone], graph => Assert.DoesNotContain("back on", Advice(graph.WithBypass("x", true))));
    }

    [Fact]
    public void All_faults_are_reported_at_once()
    {
        GraphDocument graph = Sketch(
            "a mix a<c",
            "b blur a<a reach=-1",
            "c mix a<b",
            "out collect a<c",
            "file read-text path=absent.txt",
            "odd wirte-text text<file",
            "empty read-text",
            "w write-text text<empty");

        var failure = Assert.Throws<GraphException>(graph.Compile);

        Assert.Equal(["b", "b", "file", "odd", "empty"], failure.Faults.Select(fault => fault.NodeId));
        Assert.StartsWith("The graph has 5 errors:", failure.Message);
        Assert.Contains("node 'b': input 'a' closes a cycle: a -> b -> c -> a.", failure.Message);
        Assert.Contains("node 'empty': it has no path.", failure.Message);
    }

    [Fact]
    public void A_missing_file_is_matched_with_its_neighbours()
    {
        using var scratch = new ScratchFolder();
        File.WriteAllText(scratch["waves.png"], "");

        GraphFault fault = Assert.Single(
            SketchIn(scratch.Path, "r read-text path=wavs.png", "w write-text text<r").Faults());

        Assert.EndsWith("there is no such file. Did you mean 'waves.png'?", fault.Message);
    }

    [Theory]
    [InlineData("\"paramters\": {}", "Did you mean \"parameters\"?")]
    [InlineData("\"offset\": 3", "Move it into \"parameters\".")]
    [InlineData("\"parameters\": { \"range\": 3 }", "'range' must be text, not 3 without quotes.")]
    [InlineData("\"parameters\": { \"offset\": [1] }", "not a list.")]
    public void A_value_that_would_be_ignored_or_misread_is_a_fault(string member, string message)
    {
        GraphDocument graph = GraphDocument.Parse($$"""
            { "version": 1, "nodes": {
              "n": { "type": "count", {{member}} }, "out": { "type": "collect", "inputs": { "a": "n" } } } }
            """);

        Assert.Contains(message, Assert.Single(graph.Faults()).Message);
    }

    [Theory]
    [InlineData("0.1", 0.1f)]
    [InlineData("2.2", 2.2f)]
    [InlineData("15e-1", 1.5f)]
    public void The_bounds_of_a_range_are_inside_it(string text, float value) => Assert.Equal(
        value,
        Sketch("n count", $"s spell-out someNumber<n scale={text}", "w write-text text<s")
            .Compile().ValueOf("s", "scale"));

    [Fact]
    public void A_graph_that_writes_nothing_is_a_fault() =>
        Assert.Contains(
            "nothing would be written", Assert.Single(Sketch("n count", "c collect a<n bypass").Faults()).Message);
}
