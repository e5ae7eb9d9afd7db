using System.Globalization;
using System.Text.RegularExpressions;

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

    [Fact]
    public void A_misspelt_scene_and_a_missing_device_are_refused()
    {
        using var lnst = new LnstProcess();

        Assert.Contains("smoke-jet", lnst.Run("bench", "smokejet").Refusal());
        Assert.Contains("cuda:99", lnst.Run(["bench", "dam-break", .. Brief, "--device", "cuda:99"]).Refusal());
    }
}
