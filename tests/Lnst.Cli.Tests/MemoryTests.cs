using System.Text.Json.Nodes;

namespace Lnst.Cli.Tests;

public sealed class MemoryTests : IDisposable
{
    private static readonly string[] Run =
    [
        "run", "hoard.lnst", "--threads", "1", "--frames-in-flight", "1",
        "--plugin", Repository.Built("tests/Stall", "Stall.dll"),
    ];

    private readonly LnstProcess lnst = new();

    public MemoryTests() => File.WriteAllText(lnst.Folder["hoard.lnst"], """
        { "version": 1, "nodes": {
          "ball": { "type": "moving-sphere", "parameters": { "resolution": 16, "length": 5 } },
          "export": { "type": "export-volume", "parameters": { "name": "d" }, "inputs": { "volume": "ball" } },
          "hoard": { "type": "hoard", "parameters": { "at": 3, "megabytes": 700 }, "inputs": { "value": "ball" } } } }
        """);

    public void Dispose() => lnst.Dispose();

    [Fact]
    public void A_node_that_outgrows_the_limit_and_never_returns_ends_the_run_with_its_frames_kept()
    {
        Outcome run = lnst.Run([.. Run, "--memory", "600M", "--set", "hoard.stalls=true"]);

        Assert.Equal(1, run.Status);
        string error = run.Error.TrimEnd().Split('\n')[^1];
        Assert.Matches(
            @"^lnst: The run ran out of memory in node 'hoard': it was using \d+ MB, over its limit of 600 MB\. "
            + @"Frames 1-2 are finished and kept\. Lower .* The same command resumes",
            error);
        JsonNode record = JsonNode.Parse(File.ReadAllText(lnst.Folder["out/hoard/run.json"]))!;
        Assert.Equal(("failed", error), ((string?)record["status"], $"lnst: {record["error"]}"));

        DateTime written = File.GetLastWriteTimeUtc(lnst.Folder["out/hoard/d_0002.vdb"]);
        lnst.Run([.. Run, "--memory", "1.5G"]).Succeeded();
        Assert.Equal(written, File.GetLastWriteTimeUtc(lnst.Folder["out/hoard/d_0002.vdb"]));
        Assert.Equal(5, Directory.GetFiles(lnst.Folder["out/hoard"], "*.vdb").Length);
    }

    [Fact]
    public void Told_to_ignore_the_limits_it_goes_on() =>
        lnst.Run([.. Run, "--memory", "600M", "--ignore-limits"]).Succeeded();

    [Fact]
    public void The_check_before_the_run_honours_the_limit()
    {
        File.WriteAllText(lnst.Folder["large.lnst"], """
            { "version": 1, "nodes": {
              "ball": { "type": "moving-sphere", "parameters": { "resolution": 64, "length": 1 } },
              "a": { "type": "upscale", "parameters": { "factor": 8 }, "inputs": { "volume": "ball" } },
              "b": { "type": "upscale", "parameters": { "factor": 4 }, "inputs": { "volume": "a" } },
              "export": { "type": "export-volume", "inputs": { "volume": "b" } } } }
            """);

        Outcome run = lnst.Run("run", "large.lnst", "--memory", "500M");

        Assert.Matches("cannot fit.* there is 500 MB", run.Refusal());
    }

    [Fact]
    public void A_run_that_is_stopped_before_its_estimate_still_gets_advice() =>
        Assert.Matches("2 MB\\. .*Lower ", lnst.Run("run", "smoke", "--memory", "2M").Error);

    [Theory]
    [InlineData("2")]
    [InlineData("0G")]
    [InlineData("lots")]
    public void A_limit_that_is_no_size_is_refused(string size) =>
        Assert.Contains($"--memory is '{size}'", lnst.Run([.. Run, "--memory", size]).Refusal());

    [Fact]
    public void An_allocation_that_the_system_refuses_gives_the_same_error()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Only Linux holds every allocation to ulimit -d.");
        string[] limited = ["-c", "ulimit -d 900000 && exec \"$@\"", "sh", LnstProcess.Executable];

        Outcome run = lnst.Watch("/bin/sh", [.. limited, .. Run, "--set", "hoard.megabytes=1000"], (_, _) => { });

        Assert.Equal(1, run.Status);
        Assert.Matches("in node 'hoard': .* a request for more failed. Frames 1-2 are finished", run.Error);
        Assert.DoesNotContain("Exception", run.Error);
    }
}
