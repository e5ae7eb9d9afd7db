using System.Text;
using System.Text.Json;

namespace Lnst.Graph.Tests;

public sealed class DocumentTests : IDisposable
{
    private static readonly string Text = Repository.File("tests/Lnst.Graph.Tests/Documents/Samples/version1.lnst");

    // Packed from the text by Python's msgpack.
    private static readonly string Binary = Path.ChangeExtension(Text, ".lnstb");

    private readonly ScratchFolder scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData(".lnst")]
    [InlineData(".lnstb")]
    public void A_version_1_file_reads_and_runs(string extension)
    {
        GraphDocument graph = GraphDocument.Load(Path.ChangeExtension(Text, extension));
        var probe = new Probe();
        graph.RunWith(probe);

        Assert.Equal("Zählt — 数える 🌫", graph.Description);
        Assert.Equal(["load", "skip", "smooth", "spell", "plugin", "out"], graph.Nodes.Select(node => node.Id));
        Assert.Equal((0, -40.5), graph.Find("load")!.Position);
        Assert.Equal(["smooth.reach"], Assert.Single(graph.Exposed).Targets);
        Assert.Equal([(1, -2990L), (2, -2980), (3, -2970)], probe.WrittenBy("out"));
    }

    [Fact]
    public void The_binary_form_is_what_another_MessagePack_writer_gives()
    {
        GraphDocument.Load(Text).Save(scratch["g.lnstb"]);

        Assert.Equal(File.ReadAllBytes(Binary), File.ReadAllBytes(scratch["g.lnstb"]));
    }

    [Theory]
    [InlineData("g.lnst")]
    [InlineData("g.lnstb")]
    public void Unknown_nodes_and_keys_survive_an_edit_and_a_save(string name)
    {
        GraphDocument original = GraphDocument.Load(Text);
        original.WithParameter("smooth", "reach", 3).Save(scratch[name]);

        GraphDocument saved = GraphDocument.Load(scratch[name]);

        Assert.Equal(3, saved.Find("smooth")!.Parameters["reach"].GetInt32());
        Assert.True(JsonElement.DeepEquals(original.Json, saved.WithParameter("smooth", "reach", 0).Json));
        Assert.Equal([scratch[name]], Directory.GetFiles(scratch.Path));
    }

    [Fact]
    public void Saving_an_untouched_graph_keeps_every_byte()
    {
        GraphDocument.Load(Text).Save(scratch["g.lnst"]);

        Assert.Equal(File.ReadAllBytes(Text), File.ReadAllBytes(scratch["g.lnst"]));
    }

    [Fact]
    public void Moving_a_node_changes_one_line()
    {
        string[] Saved(double y)
        {
            GraphDocument.Load(Text).Edit(root => root["nodes"]!["load"]!["position"]![1] = y).Save(scratch["g.lnst"]);
            return File.ReadAllLines(scratch["g.lnst"]);
        }

        Assert.Contains("\"position\": [0, 2.5]", Assert.Single(Saved(2.5).Except(Saved(1))));
    }

    [Theory]
    [InlineData("utf-8", true, "\r\n")]
    [InlineData("utf-8", false, "\r")]
    [InlineData("utf-16", true, "\r\n")]
    [InlineData("utf-16", false, "\n")]
    [InlineData("utf-16BE", true, "\n")]
    [InlineData("utf-32", true, "\n")]
    public void Any_Unicode_encoding_and_line_ending_reads_the_same(string name, bool mark, string newLine)
    {
        var encoding = Encoding.GetEncoding(name);
        byte[] body = encoding.GetBytes(File.ReadAllText(Text).ReplaceLineEndings(newLine));
        File.WriteAllBytes(scratch["g.lnst"], [.. mark ? encoding.GetPreamble() : [], .. body]);

        Assert.True(JsonElement.DeepEquals(GraphDocument.Load(Text).Json, GraphDocument.Load(scratch["g.lnst"]).Json));
    }

    [Theory]
    [InlineData("", "it is empty")]
    [InlineData("[]", "it has no \"version\"")]
    [InlineData("{'version': 3, 'nodes': 5}", "format version 3, and this Lnst reads up to 2. Update Lnst")]
    [InlineData("{'version': 'one'}", "Write \"version\": 1.")]
    [InlineData("{'version': 1,\n'nodes': {", "line 2, column 11: the file ends too soon")]
    [InlineData("{'version': 1\n'nodes': {}}", "line 2, column 1: a comma")]
    [InlineData("{'version': 1, 'a': 'C:\\sims'}", "Write paths with /")]
    [InlineData("{'version': 1, 'a': 1,5}", "decimals take a point")]
    [InlineData("{'version': 1, 'a': 'b\tc'}", "a tab or an invisible control character")]
    [InlineData("{'version': 1, 'a': NaN}", "only finite numbers")]
    [InlineData("{'version': 1, “a”: 1}", "straight double quotes")]
    [InlineData("{'version': 1, 'a': '\\ud800'}", "half of a character")]
    [InlineData("{'version': 1, 'nodes': []}", "\"nodes\" must be an object")]
    [InlineData("{'version': 1, 'nodes': {'a': {}}}", "node 'a': it has no \"type\"")]
    [InlineData("{'version': 1, 'nodes': {'a': {'type': 'x'}, 'a': {'type': 'y'}}}", "'a' is in \"nodes\" twice")]
    [InlineData("{'version': 1, 'nodes': {'a': {'type': 'x', 'bypass': 'true'}}}", "without quotes")]
    [InlineData("{'version': 1, 'nodes': {'a': {'type': 'x', 'position': [1]}}}", "two numbers")]
    [InlineData("{'version': 1, 'parameters': {'input': 'cache'}}", "give the value in that node")]
    public void Text_that_is_not_a_graph_is_explained(string text, string message) =>
        Assert.Contains(message, Refusal("g.lnst", Encoding.UTF8.GetBytes(text.Replace('\'', '"'))));

    [Fact]
    public void A_legacy_code_page_is_not_guessed() => Assert.Contains(
        "line 4 is in an unknown encoding", Refusal("g.lnst", Encoding.Latin1.GetBytes(File.ReadAllText(Text))));

    [Fact]
    public void A_file_of_the_other_form_is_explained()
    {
        Assert.Contains("it is not text", Refusal("g.lnst", File.ReadAllBytes(Binary)));
        Assert.Contains("rename it to .lnst", Refusal("g.lnstb", File.ReadAllBytes(Text)));
    }

    [Theory]
    [InlineData(".lnst")]
    [InlineData(".lnstb")]
    public void A_truncated_file_is_refused_and_a_damaged_one_never_crashes(string extension)
    {
        byte[] whole = File.ReadAllBytes(Path.ChangeExtension(Text, extension));
        var random = new Random(1);
        for (int at = 0; at < whole.Length - 1; at++)
        {
            Refusal($"g{extension}", whole[..at]);

            File.WriteAllBytes(
                scratch[$"g{extension}"], [.. whole[..at], (byte)random.Next(256), .. whole[(at + 1)..]]);
            Exception? thrown = Record.Exception(() => GraphDocument.Load(scratch[$"g{extension}"]).Compile());
            Assert.True(thrown is null or GraphException, $"Byte {at}: {thrown}");
        }
    }

    [Fact]
    public void A_missing_file_is_matched_with_its_neighbours()
    {
        File.WriteAllText(scratch["smoke.lnst"], "");

        var failure = Assert.Throws<GraphException>(() => GraphDocument.Load(scratch["smoke"]));

        Assert.Equal($"{scratch["smoke"]}: there is no such file. Did you mean 'smoke.lnst'?", failure.Message);
    }

    private string Refusal(string name, byte[] contents)
    {
        File.WriteAllBytes(scratch[name], contents);
        string message = Assert.Throws<GraphException>(() => GraphDocument.Load(scratch[name])).Message;
        Assert.StartsWith(scratch[name], message);
        return message;
    }
}
