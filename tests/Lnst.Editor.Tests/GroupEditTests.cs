using System.Text.Json.Nodes;
using Lnst.Editor.Editing;
using Lnst.Nodes;

namespace Lnst.Editor.Tests;

public class GroupEditTests
{
    [Theory]
    [InlineData("smoke")]
    [InlineData("multi-fluid")]
    [InlineData("fire")]
    public void Collapsing_and_ungrouping_at_random_change_neither_the_plan_nor_what_a_setting_does(string name)
    {
        GraphDocument original = GraphDocument.Load(Repository.File($"graphs/{name}.lnst"));
        string[] expected = Meaning(original);
        for (int seed = 0; seed < 6; seed++)
        {
            var random = new Random(seed);
            var session = new GraphSession(BuiltIn.Catalogue);
            session.Open(original, name);
            for (int step = 0; step < 6; step++)
            {
                NodeEntry[] nodes = [.. session.Document.Nodes.Where(node => !node.IsPort)];
                random.Shuffle(nodes);
                NodeEntry? group = Array.Find(nodes, node => node.Group is not null);
                Dictionary<string, Point> chosen =
                    nodes.Take(random.Next(1, 9)).ToDictionary(node => node.Id, _ => default(Point));
                int action = group is null ? 0 : random.Next(4);
                if (action == 1)
                    session.Enter([.. session.Level.Trail, group!.Id]);
                else if (action == 2)
                    session.Apply("", graph => graph.Ungrouped(group!.Id, session.Level.GroupAt(group.Id)!, default));
                else
                    session.Apply("", graph => graph.Collapsed(graph.FreeId("group"), chosen));

                Assert.Equal(expected, Meaning(GraphDocument.Parse(session.Root.ToText(), original.Folder)));
            }
        }
    }

    [Theory]
    [InlineData("lit", "stylize", "stylize-lit")]
    [InlineData("lit", "compare", "compare-lit")]
    [InlineData("fire", "stylize", "stylize-fire")]
    [InlineData("fire", "compare", "compare-lit")]
    [InlineData("surface", "stylize", "stylize-surface")]
    [InlineData("surface", "compare", "compare-lit")]
    public void A_template_embeds_the_shipped_group(string template, string id, string group) => Assert.True(
        JsonNode.DeepEquals(
            GroupContents.Embedded(GraphDocument.Load(Repository.File($"graphs/groups/{group}.lnst"))),
            JsonObject.Create(GraphDocument.Load(Repository.File($"graphs/{template}.lnst")).Find(id)!.Group!.Value)));

    [Fact]
    public void The_smoke_group_computes_what_the_smoke_graph_exports()
    {
        GraphDocument grouped = GraphDocument.Create()
            .WithGroupAt("fluid", Repository.File("graphs/groups/stylize-smoke.lnst"), default)
            .WithNode("export", "export-volume").WithInput("export", "volume", "fluid");
        static string Export(GraphDocument graph) =>
            Describe(GraphPlan.CompileFor(["export"], graph, BuiltIn.Catalogue).Nodes[^1]);

        Assert.Equal(Export(GraphDocument.Load(Repository.File("graphs/smoke.lnst"))), Export(grouped));
    }

    // Every node that runs, and every exposed parameter's targets, without their ids.
    private static string[] Meaning(GraphDocument graph)
    {
        GraphPlan plan = GraphPlan.Compile(graph, BuiltIn.Catalogue);
        string Target(string target) => plan.Nodes.FirstOrDefault(node => node.Id == target.Split('.')[0]) is { } node
            ? $"{Describe(node)}.{target.Split('.')[1]}"
            : target.Split('.')[1];
        return
        [
            .. plan.Nodes.Select(Describe).Order(),
            .. plan.Expanded.Exposed.SelectMany(e => e.Targets.Select(target => $"{e.Name} {Target(target)}")).Order(),
        ];
    }

    private static string Describe(PlannedNode node) => $"{node.Type.Name} " + string.Join(',', [
        .. node.Parameters.Select(value => $"{value.Key.Name}={NodeParameter.Spell(value.Value)}"),
        .. node.Inputs.Select(wire => $"{wire.Key.Name}<{Describe(wire.Value)}").Order(),
    ]).GetHashCode(StringComparison.Ordinal);
}
