using System.Globalization;
using System.Text.RegularExpressions;
using Lnst.Formats;

namespace Lnst.Cli.Tests;

public class BenchTests
{
    private static readonly string[] Brief = ["--length", "2", "--size", "2", "--quality", "draft"];

    [Theory]
    [InlineData("smoke-jet", 1_200_000)]
    [InlineData("liquid-sheet", 80_000)]
    public void A_scene_has_its_share_of_the_papers_particles_and_is_timed_on_both_paths(string scene, int particles)
    {
        using var lnst = new LnstProcess();
        using var temporary = new ScratchFolder();
        lnst.Variables["TMPDIR"] = lnst.Variables["TMP"] = temporary.Path;

        string report = lnst.Run(["bench", scene, .. Brief, "--set", "optimize.firstSteps=1"]).Succeeded().Output;

        string count = Regex.Match(report, "([0-9,]+) particles").Groups[1].Value;
        Assert.InRange(double.Parse(count, CultureInfo.InvariantCulture) / (0.02 * particles), 0.9, 1.15);
        Assert.Matches(@"fused +tensor +ratio\n +Seconds a frame( +[0-9.]+){3}\n", report);
        Assert.Matches(@"\n +optimize( +[0-9.]+){3}\n", report);
        Assert.Matches(@"Peak memory, MB +[1-9][0-9]+ +[1-9][0-9]+ ", report);
        Assert.Empty(Directory.GetDirectories(temporary.Path, "lnst-bench-*"));
        Assert.Empty(Directory.GetFileSystemEntries(lnst.Cache.Path));
    }

    [Theory]
    [InlineData("lit", "lit", 1_200_000)]
    [InlineData("fire", "fire", 1_200_000)]
    [InlineData("surface", "surface", 80_000)]
    [InlineData("trail", "smoke", Math.PI * 16 * 16 * 1100)]
    [InlineData("lit-trail-straight", "lit", Math.PI * 16 * 16 * 1100)]
    public void The_other_scenes_run_their_graphs_on_their_share_of_particles(string scene, string graph, double all)
    {
        using var lnst = new LnstProcess();

        string report = lnst.Run(
            "bench", scene, "--size", "1", "--length", "2", "--kernels", "fused", "--threads", "1",
            "--set", "optimize.firstSteps=1", "--set", "optimize.steps=1").Succeeded().Output;

        string count = Regex.Match(report, $"([0-9,]+) particles, 2 frames, the {graph} graph").Groups[1].Value;
        Assert.InRange(double.Parse(count, CultureInfo.InvariantCulture) / (0.01 * all), 0.9, 1.15);
    }

    [Theory]
    [InlineData("trail", 0.57735f, 0.57735f)]
    [InlineData("trail-straight", 1, 0)]
    public void The_whole_trail_is_a_tube_that_flows_along_itself(string name, float alongX, float alongY)
    {
        using var folder = new ScratchFolder();
        Bench.Scene.All.Single(scene => scene.Name == name)
            .Write(folder.Path, frames: 1, times: 1, TestContext.Current.CancellationToken);

        SmokeFrame frame = SmokeCache.Open(folder["input"], new SmokeOptions()).ReadSparse(1);

        float[] density = frame.Density.ToArray(), velocity = frame.Velocity!.Value.ToArray();
        int[] inside = [.. Enumerable.Range(0, density.Length).Where(at => density[at] > 0)];
        Assert.InRange(inside.Length / (Math.PI * 16 * 16 * 1100), 0.98, 1.02);
        Assert.InRange(density.Length, inside.Length, 10 * inside.Length);
        Assert.All(inside, at => Assert.Equal(alongX, velocity[at], 1e-4f));
        Assert.All(inside, at => Assert.Equal(alongY, velocity[density.Length + at], 1e-4f));
    }

    [Fact]
    public void The_fire_has_a_flame()
    {
        using var folder = new ScratchFolder();
        Bench.Scene.All.Single(scene => scene.Name == "fire")
            .Write(folder.Path, frames: 1, times: 0.01f, TestContext.Current.CancellationToken);

        SmokeFrame frame = SmokeCache.Open(folder["input"], new() { Fields = [SmokeField.Flame] }).Read(1);

        Assert.InRange(frame.Fields.Single().Values.ToArray().Max(), 0.5f, 1);
    }

    [Fact]
    public void A_misspelt_scene_and_a_missing_device_are_refused()
    {
        using var lnst = new LnstProcess();

        Assert.Contains("smoke-jet", lnst.Run("bench", "smokejet").Refusal());
        Assert.Contains("cuda:99", lnst.Run(["bench", "dam-break", .. Brief, "--device", "cuda:99"]).Refusal());
    }
}
