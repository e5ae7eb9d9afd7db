using Lnst.Benchmarks;

namespace Lnst.Nodes.Tests;

/// <summary>What a setting does to the files of a shipped graph.</summary>
public sealed class RunSettingTests : IDisposable
{
    private const int Height = 48;

    private readonly ScratchFolder folder = new();
    private readonly Experiment smoke;

    public RunSettingTests()
    {
        TwistedColumn.Write(folder["in"], Height, frames: 2);
        smoke = Small.Run(Experiment.Of("smoke")).Set($"input={folder["in"]}", "up=z");
    }

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Final_quality_takes_twice_the_steps()
    {
        Experiment few = smoke.Set("optimize.firstSteps=2", "optimize.steps=1");

        float[] final = Density("final", few, Small.Cpu.WithQuality(Quality.Final));

        Assert.Equal(Density("twice", few.Set("optimize.firstSteps=4", "optimize.steps=2")), final);
        Assert.NotEqual(Density("default", few), final);
    }

    [Fact]
    public void Another_seed_gives_another_pattern()
    {
        float[] Seeded(int seed)
        {
            GraphPlan.Compile(smoke.Graph, BuiltIn.Catalogue).Run(
                Small.Cpu.Configure(new RunOptions { OutputFolder = folder[$"{seed}"], Seed = seed }),
                TestContext.Current.CancellationToken);
            return Read($"{seed}/volumes");
        }

        float[] first = Seeded(1);

        Assert.InRange(Distance(first, Seeded(2)) / Distance(first, Read("in")), 0.3, 1.5);
    }

    [Fact]
    public void Keep_mass_gives_the_inputs_total_where_the_style_alone_does_not()
    {
        Experiment free = smoke.Set("objective.weightB=0");
        double mass = Read("in").Sum();

        Assert.Equal(1, Density("kept", free).Sum() / mass, 1e-4);
        Assert.NotEqual(1, Density("free", free.Set("result.keepMass=false")).Sum() / mass, 0.01);
    }

    [Fact]
    public void An_npz_has_each_voxel_where_the_input_has_it()
    {
        var (domain, box) = (new Box(default, new(14, 20, 12)), new Box(new(1, 2, 3), new(9, 11, 7)));
        float[] ramp = [.. Enumerable.Range(1, (int)box.Count).Select(voxel => (float)voxel / box.Count)];
        SmokeWriter.WriteNpz(folder["ramp/1002.npz"], Placement.Regular(domain, 1), box, ramp);

        Experiment copy = smoke.Set($"input={folder["ramp"]}", "strength=0", "export.format=npz");

        Assert.Equal(Read("ramp"), Density("copy", copy));
        Assert.True(File.Exists(folder["copy/volumes/smoke_1002.npz"]));
    }

    private static double Distance(float[] a, float[] b) => a.Zip(b, (x, y) => (double)Math.Abs(x - y)).Sum();

    private float[] Density(string name, Experiment graph, Compute? compute = null)
    {
        graph.Run(compute ?? Small.Cpu, folder[name]);
        return Read($"{name}/volumes");
    }

    /// <summary>The last frame, over a box that holds any of these fluids.</summary>
    private float[] Read(string name)
    {
        SmokeFrame frame = SmokeCache.Open(folder[name], new()).Read(1002);
        using var lab = new Lab();
        Tensor density = tensor(frame.Density.ToArray()).view(frame.Box.Shape());
        return frame.Box.Recrop(density, new Box(default, new Int3(Height)).Grow(8)).Download<float>().ToArray();
    }
}
