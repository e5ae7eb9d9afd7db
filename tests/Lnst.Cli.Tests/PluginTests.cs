using System.Text.Json.Nodes;

namespace Lnst.Cli.Tests;

public sealed class PluginTests : IDisposable
{
    private readonly LnstProcess lnst = TinyGraph.Prepare();

    public void Dispose() => lnst.Dispose();

    [Fact]
    public void The_example_is_optimised_like_a_built_in_loss()
    {
        double Loss(params string[] options)
        {
            lnst.Run([.. InkBlot.Run, .. options]).Succeeded();
            JsonNode record = JsonNode.Parse(File.ReadAllText(lnst.Folder["out/ink-blot/run.json"]))!;
            Assert.StartsWith("Symmetry.dll build ", (string?)record["setup"]!["plugins"]);
            return (double)record["nodes"]!["optimize"]!["measurements"]!["loss"]!["1"]!;
        }

        Assert.InRange(Loss() / Loss("--set", "optimize.firstSteps=1", "--set", "optimize.octaves=1"), 0, 0.03);
    }

    [Fact]
    public void Its_nodes_are_described_and_validated_without_libtorch_even_beside_copies_of_Lnst()
    {
        string[] files = [InkBlot.Plugin, Path.ChangeExtension(InkBlot.Plugin, ".xml"), Own("Lnst.Graph")];
        foreach (string file in files)
            File.Copy(file, lnst.Folder[Path.GetFileName(file)]);
        lnst.Variables["LD_DEBUG"] = "files";

        Outcome help = lnst.Run("nodes", "symmetry-loss", "--plugin", "Symmetry.dll").Succeeded();
        Outcome check = lnst.Run("validate", InkBlot.Graph, "--plugin", "Symmetry.dll", "--plugin", "./Symmetry.dll");

        Assert.Contains("The line to mirror in.", help.Output);
        Assert.DoesNotContain("libtorch", check.Succeeded().Error);
    }

    [Fact]
    public void A_graph_cannot_bring_a_plugin_in()
    {
        File.Copy(InkBlot.Plugin, lnst.Folder["Symmetry.dll"]);
        JsonNode graph = JsonNode.Parse(File.ReadAllText(InkBlot.Graph))!;
        graph["plugins"] = new JsonArray("Symmetry.dll");
        File.WriteAllText(lnst.Folder["blot.lnst"], graph.ToJsonString());

        Assert.Matches("no node type 'symmetry-loss'.*--plugin", lnst.Run("validate", "blot.lnst").Refusal());
    }

    [Theory]
    [InlineData("nodes")]
    [InlineData("edit")]
    [InlineData("run tiny.lnst")]
    [InlineData("validate tiny.lnst")]
    [InlineData("stylize drop_1.ply --style a.png")]
    public void Every_command_with_a_catalogue_loads_plugins(string command)
    {
        File.WriteAllText(lnst.Folder["drop_1.ply"], Samples.TwoPoints);

        Assert.Contains(
            "absent.dll is not there", lnst.Run([.. command.Split(' '), "--plugin", "absent.dll"]).Refusal());
    }

    [Fact]
    public void A_file_that_is_no_plugin_is_named_with_the_cause()
    {
        string Refusal(string file) => lnst.Run("nodes", "--plugin", InkBlot.Plugin, "--plugin", file).Refusal();
        File.Copy(InkBlot.Plugin, lnst.Folder["twin.dll"]);
        File.Copy(typeof(PluginTests).Assembly.Location, lnst.Folder["lonely.dll"]);

        Assert.Contains("--plugin is empty", Refusal(""));
        Assert.Contains("is a folder", Refusal("."));
        Assert.Contains("tiny.lnst is not a .NET assembly", Refusal(TinyGraph.Name));
        Assert.Contains("Fastenshtein.dll has no node types", Refusal(Own("Fastenshtein")));
        Assert.Contains("twin.dll has a node type 'symmetry-loss', and that name is taken", Refusal("twin.dll"));
        Assert.Matches(@"lonely.dll needs \S+ [\d.]+, which is missing", Refusal("lonely.dll"));
    }

    private static string Own(string assembly) => Path.Combine(AppContext.BaseDirectory, $"{assembly}.dll");
}
