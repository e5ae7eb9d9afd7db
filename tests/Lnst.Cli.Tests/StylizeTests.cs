using System.Text.Json.Nodes;

namespace Lnst.Cli.Tests;

public sealed class StylizeTests : IDisposable
{
    private readonly LnstProcess lnst = TinyGraph.Prepare();

    public void Dispose() => lnst.Dispose();

    [Fact]
    public void Smoke_runs_the_smoke_graph_on_the_input_and_keeps_its_frame_numbers()
    {
        lnst.Run("run", TinyGraph.Name, "--out", "shot").Succeeded();
        string style = Directory.GetFiles(lnst.Folder["shot/p"])[0];

        lnst.Run("stylize", "shot/v", "--style", style, "--frames", "2", "--set", "optimize.firstSteps=1").Succeeded();

        Assert.EndsWith("02.vdb", Assert.Single(Directory.GetFiles(lnst.Folder["out/smoke/volumes"])));
        JsonNode record = JsonNode.Parse(File.ReadAllText(lnst.Folder["out/smoke/run.json"]))!;
        Assert.Contains(style, record["inputs"]!.AsArray().Select(input => (string?)input!["path"]));
        Assert.Equal(1, (int?)record["nodes"]!["optimize"]!["parameters"]!["firstSteps"]);
        Assert.Contains("absent", lnst.Run("stylize", "shot/v", "--style", style, "--velocity", "absent").Refusal());
    }

    [Fact]
    public void Particles_pick_the_liquid_graph()
    {
        File.WriteAllText(lnst.Folder["drop_1.ply"], Samples.TwoPoints);

        // The style is missing, and the message names the graph that was to take it.
        Assert.Contains("liquid.lnst", lnst.Run("stylize", "drop_1.ply", "--style", "absent.png").Refusal());
    }

    [Fact]
    public void An_empty_path_does_not_fall_back_on_the_built_in_plume_or_pattern()
    {
        Assert.Contains("INPUT is empty", lnst.Run("stylize", "", "--style", "a.png").Refusal());
        Assert.Contains("--style is empty", lnst.Run("stylize", "cache", "--style", "").Refusal());
    }
}
