using static Lnst.Graph.Tests.TestGraphs;

namespace Lnst.Graph.Tests;

public sealed class RoutingTests : IDisposable
{
    private readonly ScratchFolder scratch = new();

    public RoutingTests() => File.WriteAllText(scratch["in.txt"], "");

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void What_feeds_no_sink_does_not_run_and_may_lack_its_inputs_and_files() => Assert.Equal(
        "n out(n)",
        Route(
            "n count", "loose mix", "f read-text path=absent", "off write-text text<f bypass", "out collect a<n"));

    [Fact]
    public void A_bypassed_node_passes_on_its_first_wired_input_of_its_own_type() => Assert.Equal(
        "n out(n)",
        Route("n count", "k constant", "m mix b<k a<n bypass", "only mix b<m bypass", "out collect a<only"));

    [Fact]
    public void A_bypassed_node_with_nothing_to_pass_leaves_an_optional_port_unwired() =>
        Assert.Equal("n m(n) out(m)", Route("n count", "k constant bypass", "m mix a<n b<k", "out collect a<m"));

    [Fact]
    public void A_bypassed_node_with_nothing_to_pass_is_a_fault_at_a_required_port()
    {
        GraphFault fault = Assert.Single(
            Sketch("n count", "s spell-out someNumber<n bypass", "w write-text text<s").Faults());

        Assert.StartsWith("node 'w': input 'text' gets nothing: 's' is bypassed", fault.ToString());
    }

    [Fact]
    public void A_bypassed_node_may_be_of_an_unknown_type() =>
        Assert.Equal("n out(n)", Route("n count", "plugin studio-export a<n bypass", "out collect a<n"));

    [Theory]
    [InlineData("", "n s(n) w(s)")]
    [InlineData("path=in.txt", "r w(r)")]
    public void A_fallback_stands_in_only_while_its_parameter_is_empty(string path, string route) => Assert.Equal(
        route, Route("n count", "s spell-out someNumber<n", $"r read-text fallback<s {path}", "w write-text text<r"));

    [Fact]
    public void The_user_is_told_of_a_fallback()
    {
        GraphPlan plan =
            Sketch("n count", "s spell-out someNumber<n", "r read-text fallback<s", "w write-text text<r").Compile();

        Assert.Equal(new NodeMessage("r", "no path is given, so 's' stands in.", false), Assert.Single(plan.Notes));
    }

    private string Route(params string[] lines) => string.Join(
        ' ',
        SketchIn(scratch.Path, lines).Compile().Nodes.Select(
            node => node.Id + string.Concat(node.Inputs.Values.Select(from => $"({from.Id})"))));
}
