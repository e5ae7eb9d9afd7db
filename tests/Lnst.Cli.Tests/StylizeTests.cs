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

        Outcome run = lnst.Run(
            "stylize", "shot/v", "--style", style, "--frames", "2", "--set", "optimize.firstSteps=1").Succeeded();

        Assert.Single(run.Output.Split('\n'), line => line.Contains("--look and --scene", StringComparison.Ordinal));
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
        Assert.Contains(
            "surface.lnst", lnst.Run("stylize", "drop_1.ply", "--style", "absent.png", "--scene", "a.glb").Refusal());
    }

    [Fact]
    public void An_empty_path_does_not_fall_back_on_the_built_in_plume_or_pattern()
    {
        Assert.Contains("INPUT is empty", lnst.Run("stylize", "", "--style", "a.png").Refusal());
        Assert.Contains("--style is empty", lnst.Run("stylize", "cache", "--style", "").Refusal());
        Assert.Contains("--scene is empty", lnst.Run("stylize", "cache", "--style", "a.png", "--scene", "").Refusal());
    }

    [Fact]
    public void The_other_looks_are_mentioned_beside_json_and_not_once_one_is_chosen()
    {
        string[] quick = [.. Smoke(), "--frames", "2", "--set", "optimize.firstSteps=1", "--quality", "draft"];

        Outcome json = lnst.Run([.. quick, "--progress", "json"]).Succeeded();
        Outcome paper = lnst.Run([.. quick, "--look", "paper"]).Succeeded();

        Assert.Contains("--look and --scene", json.Error);
        Assert.All(json.Output.TrimEnd().Split('\n'), line => Assert.NotNull(JsonNode.Parse(line)!["event"]));
        Assert.DoesNotContain("--look", paper.Output + paper.Error);
        Assert.StartsWith("Running smoke", paper.Output);
    }

    [Fact]
    public void A_look_that_does_not_suit_the_cache_or_the_scene_is_refused()
    {
        File.WriteAllText(lnst.Folder["drop_1.ply"], Samples.TwoPoints);
        string[] liquid = ["stylize", "drop_1.ply", "--style", "a.png"];

        Assert.Contains("not for a liquid", lnst.Run([.. liquid, "--look", "lit"]).Refusal());
        Assert.Contains("not 'oil'", lnst.Run([.. liquid, "--look", "oil"]).Refusal());
        Assert.Contains("use --look lit", lnst.Run([.. Smoke(), "--look", "paper", "--scene", "a.glb"]).Refusal());
    }

    [Fact]
    public void The_lit_look_or_a_scene_picks_the_lit_graph_and_a_bad_scene_stops_it_before_any_work()
    {
        string[] smoke = Smoke();
        const string Away = """
            {
              "asset": { "version": "2.0" },
              "nodes": [{ "camera": 0, "translation": [0, 0, -50] }],
              "cameras": [{ "type": "perspective", "perspective": { "yfov": 0.5, "znear": 0.1 } }]
            }
            """;
        File.WriteAllText(lnst.Folder["away.gltf"], Away);
        File.WriteAllText(lnst.Folder["cut.gltf"], Away[..100]);

        string lit = lnst.Run("stylize", "shot/v", "--style", "absent.png", "--look", "lit").Refusal();
        Outcome away = lnst.Run([.. smoke, "--scene", "away.gltf"]);

        Assert.Matches(@"(?s)lit\.lnst.*absent\.png", lit);
        Assert.Matches(@"(?s)lit\.lnst.*cut\.gltf.*truncated", lnst.Run([.. smoke, "--scene", "cut.gltf"]).Refusal());
        Assert.Equal(2, away.Status);
        Assert.Contains("The camera misses the fluid", away.Error);
        Assert.Empty(Directory.GetFiles(lnst.Folder["out/lit"], "*.vdb", SearchOption.AllDirectories));
    }

    [Fact]
    public void A_scene_picks_the_fire_graph_only_for_a_cache_with_a_flame()
    {
        string[] small =
            ["simulation.resolution=16", "simulation.length=1", "optimize.firstSteps=0", "preview.bypass=true"];
        lnst.Run(["run", "fire", "--out", "burning", .. small.Select(setting => $"--set={setting}")]).Succeeded();
        string[] fire = ["stylize", "burning/volumes", "--style", "absent.png"];

        Assert.Contains("fire.lnst", lnst.Run([.. fire, "--scene", "a.glb"]).Refusal());
        Assert.Contains("lit.lnst", lnst.Run([.. fire, "--look", "lit"]).Refusal());
        Assert.Contains("smoke.lnst", lnst.Run(fire).Refusal());
        Assert.Contains("smoke with no flame", lnst.Run([.. Smoke(), "--look", "fire"]).Refusal());
        Assert.Equal("fire\nlit\npaper\n", lnst.Run("info", "burning/volumes", "--looks").Succeeded().Output);
    }

    [Fact]
    public void Info_lists_the_looks_that_a_cache_can_take()
    {
        File.WriteAllText(lnst.Folder["drop_1.ply"], Samples.TwoPoints);
        File.WriteAllText(lnst.Folder["notes_1.txt"], "No fluid.");

        Assert.Equal("lit\npaper\n", lnst.Run("info", Smoke()[1], "--looks").Succeeded().Output);
        Assert.Equal(
            """{"looks":["surface","paper"]}""", lnst.Run("info", "drop_#.ply", "--looks", "--json").Output.Trim());
        Assert.Contains("not a fluid cache", lnst.Run("info", "notes_1.txt", "--looks").Refusal());
    }

    [Fact]
    public void A_saved_graph_gives_the_files_that_the_command_would_and_replaces_no_file()
    {
        string[] stylize =
        [
            .. Smoke(), "--frames", "2", "--set", "optimize.firstSteps=3", "--quality", "draft", "--seed", "5",
            "--threads", "1", "--no-cache",
        ];
        string[] save = [.. stylize, "--out", "saved", "--save-graph", "graphs/shot.lnst"];

        lnst.Run(save).Succeeded();
        Assert.False(Directory.Exists(lnst.Folder["saved"]));
        lnst.Run("run", "graphs/shot.lnst", "--threads", "1", "--no-cache").Succeeded();
        lnst.Run([.. stylize, "--out", "direct"]).Succeeded();

        byte[] Result(string run) =>
            File.ReadAllBytes(Assert.Single(Directory.GetFiles(lnst.Folder[$"{run}/volumes"])));
        Assert.Equal(Result("direct"), Result("saved"));
        Assert.Contains("exists already", lnst.Run(save).Refusal());
    }

    /// <summary>Writes a small cache and a style, and returns the command that stylizes them.</summary>
    private string[] Smoke()
    {
        lnst.Run("run", TinyGraph.Name, "--out", "shot").Succeeded();
        return ["stylize", "shot/v", "--style", Directory.GetFiles(lnst.Folder["shot/p"])[0]];
    }
}
