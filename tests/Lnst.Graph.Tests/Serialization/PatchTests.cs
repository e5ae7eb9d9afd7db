using System.Text.Json;
using System.Text.Json.Nodes;
using CsCheck;

namespace Lnst.Graph.Tests;

public class PatchTests
{
    private const string Text = """
        // shot 12, é
        {
          "version": 1,
          "nodes": {
            // the source
            "n": { "type": "count", "parameters": { "offset": 1 /* was 2, */ } }, // first, of two
            "out": { "type": "collect", "inputs": { "a": "n" } } // last
          }
        }

        """;

    [Fact]
    public void An_edit_changes_only_its_own_place() => Assert.Equal(
        Text.Replace("\"offset\": 1", "\"offset\": 5")
            .Replace("} // last", "}, // last\n    \"k\": { \"type\": \"constant\" }"),
        GraphDocument.Parse(Text).WithParameter("n", "offset", 5).WithNode("k", "constant").ToText());

    [Fact]
    public void Any_edits_read_back_and_keep_every_comment()
    {
        string[] gaps = ["", " ", "\n", " /* a, b */ ", " // c, \"d\"\n", "\n\t"];
        string[] tokens =
        [
            .. """{ "version" : 1 , "x" : { "p" : { "p" : 1 , "q" : [ 1 , 2 ] , } , "q" : { } , "r" : "//" } }"""
                .Split(' '),
        ];
        var edits = Gen.Select(Gen.Char["pqrs"].Select(name => $"{name}").Array[1, 2], Gen.Int[0, 2]).Array[1, 4];
        var spacings = Gen.Int[0, gaps.Length - 1].Select(i => gaps[i]).Array[tokens.Length];
        Gen.Select(spacings, edits).Sample((spacing, changes) =>
        {
            // The reader allows no comment between a name and its colon.
            string text = string.Concat(tokens.Select((token, i) => (token == ":" ? "" : spacing[i]) + token));
            GraphDocument edited = GraphDocument.Parse(text).Edit(root =>
            {
                foreach ((string[] path, int kind) in changes)
                {
                    JsonNode parent = path.Length > 1 && root["x"]![path[1]] is JsonObject inner ? inner : root["x"]!;
                    if (kind == 0)
                        parent.AsObject().Remove(path[0]);
                    else
                        parent[path[0]] = kind == 1 ? 7 : new JsonObject { ["s"] = "é\"" };
                }
            });

            string saved = edited.ToText();
            Assert.True(JsonElement.DeepEquals(edited.Json, GraphDocument.Parse(saved).Json), saved);
            Assert.Equal(text.Split("a, b").Length, saved.Split("a, b").Length);
            Assert.Equal(text.Split("// c").Length, saved.Split("// c").Length);
        }, iter: 2000);
    }

    [Fact]
    public void A_moved_graph_points_at_the_same_files()
    {
        using var folder = new ScratchFolder();
        GraphDocument moved = TestGraphs
            .SketchIn(
                folder["a"], "near read-text path=in/x.txt", "home read-text path=~/x", "w write-text name=x.txt")
            .MovedTo(TestGraphs.Catalogue, folder["b/c"], "g.lnst");

        Assert.Equal(["../../a/in/x.txt", "~/x", "x.txt"], moved.Nodes.Select(n => $"{n.Parameters.Single().Value}"));
        Assert.Equal(folder["b/c/g.lnst"], moved.FilePath);
    }
}
