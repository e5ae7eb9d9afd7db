using System.Globalization;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace Lnst.Cli.Tests;

public sealed partial class EstimateTests : IDisposable
{
    private readonly LnstProcess lnst = new();

    public void Dispose() => lnst.Dispose();

    [Fact]
    public void A_run_that_no_machine_has_room_for_is_refused_unless_told_to_start()
    {
        // Started anyway, it ends at the first upscale, which has a limit of its own.
        File.WriteAllText(lnst.Folder["huge.lnst"], """
            { "version": 1, "nodes": {
              "ball": { "type": "moving-sphere", "parameters": { "resolution": 256, "length": 1 } },
              "a": { "type": "upscale", "parameters": { "factor": 8 }, "inputs": { "volume": "ball" } },
              "b": { "type": "upscale", "parameters": { "factor": 8 }, "inputs": { "volume": "a" } },
              "c": { "type": "upscale", "parameters": { "factor": 8 }, "inputs": { "volume": "b" } },
              "export": { "type": "export-volume", "inputs": { "volume": "c" } } } }
            """);
        string[] run = ["run", "huge.lnst"];

        Assert.Matches("cannot fit.*Lower c.factor.*--ignore-limits", lnst.Run(run).Refusal());
        Assert.Contains("will probably not fit", lnst.Run([.. run, "--ignore-limits"]).Error);
    }

    [Fact]
    public void The_estimate_is_near_the_memory_that_a_run_then_takes()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "The estimate was fitted on Linux.");
        string output = lnst.Run(
            "run", "moving-sphere", "--set", "optimize.firstSteps=2", "--frames", "1", "--threads", "2",
            "--device", "cpu", "--set", "render.size=2400", "--trace", "t.json").Succeeded().Output;

        GroupCollection said = Estimate().Match(output).Groups;
        double estimate = double.Parse(said[1].Value, CultureInfo.InvariantCulture) * (said[2].Success ? 1e9 : 1e6);
        double peak = JsonNode.Parse(File.ReadAllText(lnst.Folder["t.json"]))!["traceEvents"]!.AsArray()
            .Where(e => (string?)e!["name"] == "memory.usage").Max(e => (double)e!["args"]!["value"]!);
        Assert.InRange(estimate / peak, 0.6, 1.7);
    }

    [GeneratedRegex(@"About ([\d.]+) (?:(GB)|MB) of memory")]
    private static partial Regex Estimate();
}
