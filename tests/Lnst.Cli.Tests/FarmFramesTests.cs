using Lnst.Cli.Farm;

namespace Lnst.Cli.Tests;

/// <summary>Which frames a farm job takes from a graph whose fluids have different ones.</summary>
public sealed class FarmFramesTests : IDisposable
{
    private readonly LnstProcess lnst = new();

    public void Dispose() => lnst.Dispose();

    [Fact]
    public void Frames_that_one_fluid_lacks_are_left_out_with_a_warning()
    {
        string warnings = Submit(offset: 1).Succeeded().Error;

        Assert.Contains("warning: the fluid of node 'optimizeA' lacks frames 5, which another has.", warnings);
        Assert.Contains("warning: the fluid of node 'optimizeB' lacks frames 1, which another has.", warnings);
        Assert.Equal("2-4", Job.Find(lnst.Folder["job"])!.Manifest.Frames);
    }

    [Fact]
    public void Fluids_with_the_same_frames_get_no_warning()
    {
        Assert.DoesNotContain("lacks frames", Submit(offset: 0).Succeeded().Error);
        Assert.Equal("1-4", Job.Find(lnst.Folder["job"])!.Manifest.Frames);
    }

    [Fact]
    public void Fluids_with_no_frame_in_common_are_refused()
    {
        Assert.Contains("Give each fluid a graph of its own.", Submit(offset: 10).Refusal());
        Assert.Null(Job.Find(lnst.Folder["job"]));
    }

    /// <summary>Fluid A has frames 1 to 4, and fluid B as many, later by the offset.</summary>
    private Outcome Submit(int offset) => lnst.Run(
        "farm", "submit", "multi-fluid", "--scheduler=none", "--out=job", $"--set=offsetB={offset}",
        "--set=simulationA.length=4", "--set=simulationA.resolution=16",
        "--set=simulationB.length=4", "--set=simulationB.resolution=16");
}
