using System.Globalization;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace Lnst.Cli.Tests;

/// <summary>The example plugin with a shading model and a cost of its own.</summary>
public sealed partial class ToonTests : IDisposable
{
    private static readonly string[] Run =
    [
        "run", Repository.File("examples/Toon/toon.lnst"), "--plugin", Repository.Built("examples/Toon", "Toon.dll"),
        "--frames", "1", "--set", "simulation.resolution=48", "--set", "simulation.preroll=40",
        "--set", "views.size=256", "--set", "views.spread=0", "--set", "views.lightSpread=0",
        "--set", "before.size=64", "--set", "after.size=64",
    ];

    private readonly LnstProcess lnst = new();

    public void Dispose() => lnst.Dispose();

    [Fact]
    public void The_style_is_optimised_through_the_plugins_shading()
    {
        double Loss(int steps)
        {
            lnst.Run([.. Run, "--set", $"optimize.firstSteps={steps}"]).Succeeded();
            JsonNode record = JsonNode.Parse(File.ReadAllText(lnst.Folder["out/toon/run.json"]))!;
            return (double)record["nodes"]!["stylize/optimize"]!["measurements"]!["loss"]!["1"]!;
        }

        Assert.InRange(Loss(12) / Loss(1), 0.6, 0.85);
    }

    [Fact]
    public void Its_declared_cost_is_in_the_estimate()
    {
        double Megabytes(params string[] graph)
        {
            // The views are large, so that a step needs more than the simulation does.
            string[] settings =
                ["simulation.resolution=128", "simulation.preroll=0", "views.size=640", "optimize.firstSteps=1"];
            string output =
                lnst.Run([.. graph, "--no-cache", .. settings.Select(each => $"--set={each}")]).Succeeded().Output;
            return double.Parse(Likely().Match(output).Groups[1].Value, CultureInfo.InvariantCulture);
        }

        File.WriteAllText(lnst.Folder["plain.lnst"], File.ReadAllText(Run[1]).Replace("toon-shader", "smoke-shader")
            .Replace("../../graphs", Repository.File("graphs").Replace('\\', '/')));

        // The plume is taken to fill 0.24 of its 85 x 128 x 64 voxels with tiles, at 40 bytes each.
        Assert.Equal(6.7, Megabytes(Run) - Megabytes(["run", "plain.lnst", .. Run[2..]]), tolerance: 1);
    }

    [GeneratedRegex(@"About (\d+) MB of memory")]
    private static partial Regex Likely();
}
