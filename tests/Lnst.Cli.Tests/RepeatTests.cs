using System.Text.Json.Nodes;

namespace Lnst.Cli.Tests;

public sealed class RepeatTests : IDisposable
{
    private readonly LnstProcess lnst = TinyGraph.Prepare();

    public void Dispose() => lnst.Dispose();

    [Fact]
    public void The_record_alone_gives_the_same_bytes_and_an_option_overrides_it()
    {
        File.Copy(InkBlot.Graph, lnst.Folder["blot.lnst"]);
        string[] options = ["--seed", "5", "--threads", "1", "--quality", "draft", "--kernels", "tensor"];
        lnst.Run(["run", "blot.lnst", .. InkBlot.Run[2..], .. options, "--out", "first"]).Succeeded();
        File.Delete(lnst.Folder["blot.lnst"]);
        string[] repeat = ["run", "first/run.json", "--plugin", InkBlot.Plugin, "--no-cache"];

        Assert.Equal("", lnst.Run(repeat).Succeeded().Error);
        Outcome other = lnst.Run([.. repeat, "--quality=default", "--out", "other"]).Succeeded();

        Assert.Equal(2, Pictures("first").Length);
        Assert.Equal(Pictures("first"), Pictures("out/blot-repeat"));
        Assert.NotEqual(Pictures("first"), Pictures("other"));
        Assert.StartsWith("warning: repeat: quality was draft, and is now default.", other.Error);
        Assert.Contains("--plugin", lnst.Run("run", "first/run.json").Refusal());
    }

    [Fact]
    public void A_changed_input_or_version_is_warned_of_and_the_record_is_not_overwritten()
    {
        lnst.Run("run", TinyGraph.Name, "--out", "shot").Succeeded();
        lnst.Run("run", TinyGraph.Name, "--set", "load.path=shot/v", "--out", "first").Succeeded();
        string touched = Directory.GetFiles(lnst.Folder["shot/v"])[0];
        File.SetLastWriteTimeUtc(touched, DateTime.UnixEpoch);
        JsonNode record = JsonNode.Parse(File.ReadAllText(lnst.Folder["first/run.json"]))!;
        record["lnst"] = "0.0.1";
        File.WriteAllText(lnst.Folder["first/run.json"], record.ToJsonString());

        string warnings = lnst.Run("run", "first/run.json").Succeeded().Error;

        Assert.Contains("Lnst was 0.0.1, and is now", warnings);
        Assert.Contains($"changed in size or time: {touched}.", warnings);
        Assert.Contains("overwrite its own input", lnst.Run("run", "first/run.json", "--out", "first").Error);
        Assert.Equal(record.ToJsonString(), File.ReadAllText(lnst.Folder["first/run.json"]));
    }

    [Fact]
    public void A_repeat_shares_the_cache_with_the_run_and_a_record_is_not_for_editing()
    {
        lnst.Run("run", TinyGraph.Name, "--frames", "1", "--out", "shot").Succeeded();

        Assert.Contains("Already done", lnst.Run("run", "shot/run.json", "--out", "again").Succeeded().Output);
        Assert.Contains("is the record of a run", lnst.Run("edit", "shot/run.json").Refusal());
    }

    private byte[][] Pictures(string folder) =>
        [.. Directory.GetFiles(lnst.Folder[$"{folder}/preview"]).Order().Select(File.ReadAllBytes)];
}
