namespace Lnst.Nodes.Tests;

public class DeclaredOutputsTests
{
    private static readonly Dictionary<string, string> Feeds = new()
    {
        ["Volume"] = "sim",
        ["Particles"] = "sample",
        ["Image"] = "render",
        ["Mesh"] = "mesh",
    };

    public static TheoryData<string> Exports =>
        [.. BuiltIn.Catalogue.Types.Select(type => type.Name).Where(name => name.Split('-')[0] == "export")];

    [Theory]
    [MemberData(nameof(Exports))]
    public void Two_exports_to_one_path_are_found_without_a_run(string type)
    {
        GraphDocument graph = GraphDocument.Create().WithNode("sim", "smoke-simulation")
            .WithNode("sample", "sample-particles").WithInput("sample", "volume", "sim")
            .WithNode("render", "render").WithInput("render", "volume", "sim")
            .WithNode("mesh", "mesh").WithInput("mesh", "particles", "sample").WithInput("mesh", "volume", "sim");
        NodeInput port = BuiltIn.Catalogue.Find(type)!.Inputs.First(input => input.IsRequired);
        foreach (string id in (string[])["one", "two"])
            graph = graph.WithNode(id, type).WithInput(id, port.Name, Feeds[port.Type.Name]);

        string[] Faults(GraphDocument document) =>
            [.. GraphReview.Of(document, BuiltIn.Catalogue).Faults.Select(fault => $"{fault}".Split(". ")[0])];

        Assert.Matches("^node 'two': 'one' already writes .*####", Faults(graph)[0]);
        string[] renamed = type == "export-preview" ? ["node 'two': 'one' already writes animation.png"] : [];
        Assert.Equal(renamed, Faults(graph.WithParameter("two", "name", "other")));
    }
}
