using static Lnst.Graph.Tests.TestGraphs;

namespace Lnst.Graph.Tests;

public class SavedOptionsTests
{
    [Theory]
    [InlineData("graph.lnst")]
    [InlineData("graph.lnstb")]
    public void They_survive_either_form_and_the_output_folder_moves_with_the_graph(string name)
    {
        using var scratch = new ScratchFolder();
        With("""{ "frames": "1001-1009x2", "quality": "final", "out": "takes\\a", "seed": 2147483647 }""")
            .MovedTo(Catalogue, scratch.Path).Save(scratch[name]);

        SavedOptions saved = GraphDocument.Load(scratch[name]).SavedOptions;

        Assert.Equal([1001, 1003, 1005, 1007, 1009], saved.Frames!.Numbers);
        Assert.Equal(("final", int.MaxValue), (saved.Quality, saved.Seed));
        Assert.Equal(Path.GetFullPath(scratch["takes/a"]), saved.OutputFolder);
    }

    [Theory]
    [InlineData("7", "must be an object")]
    [InlineData("""{ "frames": "9-1" }""", "runs backwards")]
    [InlineData("""{ "frames": [1, 2] }""", "is not a frame or a range")]
    [InlineData("""{ "quality": "best" }""", "must be draft, default or final, not \"best\"")]
    [InlineData("""{ "out": " " }""", "must be a folder's path")]
    [InlineData("""{ "out": "a\u0000" }""", "control character")]
    [InlineData("""{ "seed": -1 }""", "must be a whole number")]
    [InlineData("""{ "seed": 1.5 }""", "must be a whole number")]
    [InlineData("""{ "sead": 1 }""", "Did you mean 'seed'?")]
    public void A_bad_one_opens_but_does_not_run(string options, string message) =>
        Assert.Contains(message, Assert.Single(With(options).Faults()).Message);

    private static GraphDocument With(string options) => Sketch("n count", "out collect a<n")
        .Edit(root => root["runOptions"] = System.Text.Json.Nodes.JsonNode.Parse(options));
}
