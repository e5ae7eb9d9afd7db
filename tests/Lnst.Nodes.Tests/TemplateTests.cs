using System.Numerics;
using Lnst.Benchmarks;

namespace Lnst.Nodes.Tests;

/// <summary>The shipped graphs on caches such as users have: Z up, away from the origin, from frame 1001 on.</summary>
public sealed class TemplateTests : IDisposable
{
    private static readonly Vector3 Far = new(40, -25, 12);
    private static readonly Box Cells = new(default, new Int3(16, 14, 24));

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [MemberData(nameof(ShippedGraphTests.Graphs), MemberType = typeof(ShippedGraphTests))]
    public void A_template_shows_the_fluid_changes_it_and_exports_it_in_its_place(string graph)
    {
        Findings run = OnCache(graph).Run(Small.Cpu, folder["out"]);

        Assert.DoesNotContain(run.Messages, message => message.IsWarning);
        Assert.Equal([1001, 1002], run.Report.Frames);
        Preview preview = Preview.Read(folder["out/preview/frame_1002.png"]);
        float[] reds = [.. preview.Before.Where((_, i) => i % 4 == 0)];
        Assert.InRange(reds.Average(red => MathF.Abs(red - reds[0]) > 0.05f ? 1.0 : 0), 0.4, 0.8);
        Assert.InRange(preview.Change / (3 * reds.Sum()), 0.03, 1);

        string[] volumes = Directory.GetFiles(folder["out"], "*_1002.vdb", SearchOption.AllDirectories);
        Assert.All(
            volumes, file => Assert.InRange(Vector3.Distance(Centre(file), Centre(folder["in/s.1002.vdb"])), 0, 0.05));
        Assert.True(volumes.Length > 0 || Directory.Exists(folder["out/particles"]));
    }

    [Fact]
    public void Shot_keeps_the_users_style_spares_the_bottom_and_fades_over_the_caches_own_frames()
    {
        foreach (int stripe in (int[])[3, 11])
        {
            float[] rgba = [.. Enumerable.Range(0, 4 * 128 * 128).Select(i => i % 4 == 3 ? 1f : i / 4 / stripe % 2)];
            new Picture(128, 128, rgba).WritePng(folder[$"{stripe}.png"]);
        }

        Experiment shot = OnCache("shot")
            .Set($"style={folder["3.png"]}", "smooth.bypass=true", "result.keepMass=false");
        byte[][] Files(string name, params string[] settings)
        {
            shot.Set(settings).Run(Small.Cpu, folder[name]);
            return [.. Directory.GetFiles(folder[$"{name}/volumes"]).Order().Select(File.ReadAllBytes)];
        }

        byte[][] own = Files("own"), faded = Files("faded", $"endStyle={folder["11.png"]}");
        Assert.Equal(Files("same", $"endStyle={folder["3.png"]}"), own);
        Assert.Equal(own[0], faded[0]);
        Assert.NotEqual(own[1], faded[1]);

        Files("plain", "strength=0");
        SmokeFrame Read(string name) => SmokeCache.Open(folder[$"{name}/volumes"], new()).Read(1002);
        float[] Layer(SmokeFrame frame, int z) => [.. frame.Density.ToArray()
            .Chunk(frame.Box.Size.X * frame.Box.Size.Y).ElementAt(z - frame.Box.Min.Z).Where(value => value > 0)];
        Assert.NotEmpty(Layer(Read("plain"), 6));
        Assert.Equal(Layer(Read("plain"), 6), Layer(Read("own"), 6));
        Assert.NotEqual(Layer(Read("plain"), 24), Layer(Read("own"), 24));
    }

    [Fact]
    public void Two_caches_meet_in_the_world_and_each_is_exported_on_its_own_grid_and_frames()
    {
        Smoke("b", first: 1, voxel: 0.08f);

        Findings run = OnCache("multi-fluid").Set($"inputB={folder["b"]}", "offsetB=1001", "xB=3")
            .Run(Small.Cpu, folder.Path);

        Assert.DoesNotContain(run.Messages, message => message.IsWarning);
        SmokeCache Written(string name) => SmokeCache.Open(folder[$"{name}_####.vdb"], new());
        Assert.Equal([1001, 1002], Written("fluids/a").Frames);
        Assert.Equal([1002, 1003], Written("fluids/b").Frames);
        Assert.Equal([1001, 1002, 1003], Written("volumes/smoke").Frames);
        Assert.Equal(0.08f, Written("fluids/b").Read(1003).Placement.IndexToWorld.M11, 1e-6);
        Vector3 moved = Centre(folder["b/s.2.vdb"]) + 3 * Vector3.UnitX;
        Vector3 styled = Centre(folder["fluids/b_1003.vdb"]);
        Assert.InRange(Vector3.Distance(moved, styled), 0, 0.025);
        Assert.InRange(Vector3.Distance(styled, Centre(folder["volumes/smoke_1003.vdb"])), 0, 0.01);
    }

    private static Vector3 Centre(string file)
    {
        var cache = SmokeCache.Open(file, new() { SingleFile = true });
        SmokeFrame frame = cache.Read(cache.Frames[0]);
        using var lab = new Lab();
        Tensor weights = tensor(frame.Density.ToArray());
        Tensor mean = (Lab.Centres(frame.Box).view(3, -1) * weights).sum(dim: 1) / weights.sum() - 0.5f;
        return Vector3.Transform(new Vector3(mean.Download<float>()), frame.Placement.IndexToWorld);
    }

    private Experiment OnCache(string name)
    {
        Experiment graph = Small.Run(Experiment.Of(name));
        string cache = graph.Graph.Nodes.Any(node => node.Type == "load-particles") ? Liquid() : Smoke("in");
        return graph.SetAll("load-particles", $"path={cache}").SetAll("load-simulation", $"path={cache}").Set("up=z");
    }

    /// <summary>Two frames of a burning column that rises along z.</summary>
    private string Smoke(string name, int first = 1001, float voxel = 0.05f)
    {
        using var lab = new Lab();
        Placement placement = Placement.Regular(Cells, voxel).Moved(Matrix4x4.CreateTranslation(Far));
        for (int age = 0; age < 2; age++)
        {
            Tensor offset = (Lab.Centres(Cells) - tensor([8f, 7, 11 + age]).view(3, 1, 1, 1))
                / tensor([7f, 6, 11]).view(3, 1, 1, 1);
            float[] density = (1 - offset.square().sum(dim: 0)).relu().Download<float>().ToArray();
            float[] rise = [.. new float[2 * Cells.Count], .. Enumerable.Repeat(1f, (int)Cells.Count)];
            SmokeWriter.WriteVdb(
                folder[$"{name}/s.{first + age}.vdb"], placement, Cells, density, [Puffs.Amount("flame", density)],
                new VdbOptions { Velocity = new SmokeVelocity(Cells, rise) }, upscale: 1);
        }

        return folder[name];
    }

    /// <summary>Two frames of a falling block of two phases.</summary>
    private string Liquid()
    {
        Vector3[] points = SurfaceTests.Block(12, 6, 10);
        int[] ids = [.. Enumerable.Range(0, points.Length)], phases = [.. points.Select(point => point.X < 6 ? 0 : 1)];
        for (int age = 0; age < 2; age++)
        {
            float[] positions = [.. points.Select(point => Far + (point - age * 0.3f * Vector3.UnitZ) * 0.05f)
                .SelectMany(point => new[] { point.X, point.Y, point.Z })];
            ParticleWriter.Write(
                folder[$"in/p.{1001 + age}.bgeo"],
                new PointCloud(positions, [new("id", 1, ids), new("phase", 1, phases)]),
                ParticleFormat.Bgeo);
        }

        return folder["in"];
    }
}
