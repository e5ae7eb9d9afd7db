using Lnst.Editor.Canvas;
using Lnst.Editor.Editing;
using Lnst.Editor.Layout;
using Lnst.Nodes;

namespace Lnst.Editor.Tests;

public class LayoutTests
{
    public static TheoryData<string> Shipped => [.. Rig.Templates.Select(path => Path.GetFileName(path))];

    [Theory]
    [MemberData(nameof(Shipped))]
    public void A_shipped_graph_flows_from_left_to_right_and_no_nodes_overlap(string name)
    {
        GraphDocument graph = GraphDocument.Load(Repository.File($"graphs/{name}"));
        AssertTidy(graph);
        AssertTidy(graph.WithPositions(AutoLayout.Of(graph, BuiltIn.Catalogue)));
    }

    [Fact]
    public void A_cycle_and_a_wire_to_nowhere_are_laid_out_too()
    {
        GraphDocument graph = GraphDocument.Create().WithNode("a", "x").WithNode("b", "x")
            .WithInput("a", "in", "b")
                .WithInput("b", "in", "a").WithInput("b", "lost", "c").WithInput("a", "own", "a");
        Assert.Equal(2, AutoLayout.Of(graph, BuiltIn.Catalogue).Values.Distinct().Count());
    }

    [Fact]
    public void The_layout_knows_where_a_drawn_wire_runs()
    {
        var curve = new WireCurve(new Point(0, 0), new Point(400, 100));
        foreach (Point point in Enumerable.Range(0, 11).Select(i => curve.At(i / 10.0)))
            Assert.Equal(point.Y, 100 * WireCurve.RisenAt(point.X / 400), 6);
    }

    private static void AssertTidy(GraphDocument graph)
    {
        var session = new GraphSession(BuiltIn.Catalogue);
        var canvas = new GraphViewModel(session);
        session.Open(graph, "graph");
        Assert.All(canvas.Connections, wire => Assert.True(wire.Source.Anchor.X < wire.Target.Anchor.X));
        Assert.All(canvas.Nodes, node => Assert.Single(canvas.Nodes, other => other.Bounds.Intersects(node.Bounds)));
    }
}
