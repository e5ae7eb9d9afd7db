using System.Text.Json.Nodes;
using Lnst.Graph;

namespace Lnst.Cli.Tests;

public sealed class SavedOptionsTests : IDisposable
{
    private readonly LnstProcess lnst = TinyGraph.Prepare();

    public SavedOptionsTests()
    {
        Directory.CreateDirectory(lnst.Folder["shot"]);
        GraphDocument.Load(lnst.Folder[TinyGraph.Name])
            .Edit(root => root["runOptions"] =
                new JsonObject { ["frames"] = "2-3", ["quality"] = "draft", ["out"] = "take", ["seed"] = 5 })
            .Save(lnst.Folder["shot/saved.lnstb"]);
    }

    public void Dispose() => lnst.Dispose();

    [Fact]
    public void A_run_takes_the_graphs_options_unless_the_command_line_or_the_record_has_others()
    {
        lnst.Run("run", "shot/saved.lnstb", "--threads=1").Succeeded();
        lnst.Run("run", "shot/saved.lnstb", "--threads=1", "--frames=1", "--quality=default", "--seed=0", "--out=own")
            .Succeeded();
        lnst.Run("run", "own/run.json").Succeeded();

        Assert.Equal(("2-3", "draft", 5), OptionsOf("shot/take"));
        Assert.Equal(("1", "default", 0), OptionsOf("own"));
        Assert.Equal(("1", "default", 0), OptionsOf("out/saved-repeat"));
    }

    [Fact]
    public void A_farm_job_takes_them_in_the_same_way()
    {
        string[] submit = ["farm", "submit", "shot/styled.lnst", "--scheduler=none", "--plugin", InkBlot.Plugin];
        JsonNode options = JsonNode.Parse(
            GraphDocument.Load(lnst.Folder["shot/saved.lnstb"]).Json.GetProperty("runOptions").GetRawText())!;
        GraphDocument.Load(InkBlot.Graph).Edit(root => root["runOptions"] = options)
            .Save(lnst.Folder["shot/styled.lnst"]);
        string JobIn(string folder)
        {
            JsonNode job = JsonNode.Parse(File.ReadAllText(lnst.Folder[$"{folder}/farm/job.json"]))!;
            return $"{job["frames"]} {job["quality"]} {job["seed"]}";
        }

        lnst.Run(submit).Succeeded();
        lnst.Run([.. submit, "--frames=1", "--quality=default", "--seed=0", "--out=own"]).Succeeded();

        Assert.Equal(("2-3 draft 5", "1 default 0"), (JobIn("shot/take"), JobIn("own")));
    }

    private (string?, string, int) OptionsOf(string folder)
    {
        var record = RunRecord.Load(lnst.Folder[$"{folder}/run.json"]);
        return (record.Frames?.ToString(), record.Setup["quality"], record.Seed);
    }
}
