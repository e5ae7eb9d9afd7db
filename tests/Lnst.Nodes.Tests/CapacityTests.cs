using System.Numerics;
using Lnst.Nodes.Capacity;

namespace Lnst.Nodes.Tests;

public sealed class CapacityTests : IDisposable
{
    private const double Plenty = 1e15;

    /// <summary>Room for the process itself, and for little more.</summary>
    private static readonly MachineLimits Tight = new(2e8, 2e8, Plenty);

    private readonly ScratchFolder scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("upscale=8", "Lower finer.factor")]
    [InlineData("views=32 render.size=4096", "Lower render.size or render.views")]
    public void A_run_too_large_for_memory_is_refused_with_what_to_lower(string settings, string remedy)
    {
        GraphDocument graph = Smoke(settings.Split(' '));

        string refusal = Assert.Throws<NodeException>(() => Judge(graph, Tight)).Message;

        Assert.Matches($"cannot fit: it needs at least .* of memory.* there is 200 MB. {remedy}", refusal);
        Assert.Contains("will probably not fit", Judge(graph, Tight, refuse: false)[^1].Text);
        Assert.DoesNotContain(Judge(graph, new MachineLimits(Plenty, Plenty, Plenty)), message => message.IsWarning);
    }

    [Theory]
    [InlineData("smoke")]
    [InlineData("lit")]
    [InlineData("tnst")]
    public void A_run_is_refused_when_its_estimate_is_over_one_and_a_half_times_the_limit(string name)
    {
        GraphDocument graph = Shipped(name, [$"input={Tube(new Vector3(1, 0, 0))}"]);
        const double MappedCode = 2e8;
        double own = Memory(graph) - MappedCode;

        Assert.True(Judge(graph, new MachineLimits(own / 1.45, own / 1.45, Plenty))[^1].IsWarning);
        Assert.Throws<NodeException>(() => Judge(graph, new MachineLimits(own / 1.55, own / 1.55, Plenty)));
    }

    [Theory]
    [InlineData("tnst", "warp")]
    [InlineData("resimulate", "score")]
    public void A_node_that_needs_a_sparse_fluids_whole_box_is_refused_and_named(string name, string node)
    {
        var room = new MachineLimits(2e9, 2e9, Plenty);
        string[] straight = [$"input={Tube(new Vector3(1, 0, 0))}"], diagonal = [$"input={Tube(Vector3.One)}"];

        Assert.DoesNotContain(Judge(Shipped(name, straight), room), note => note.IsWarning);
        Assert.DoesNotContain(Judge(Shipped("smoke", diagonal), room), note => note.IsWarning);
        Assert.Contains(
            $"Lower the size of the fluid's bounding box (node '{node}' needs all of it as one dense grid",
            Assert.Throws<NodeException>(() => Judge(Shipped(name, diagonal), room)).Message);
    }

    [Theory]
    [InlineData("smoke", "render", 0)]
    [InlineData("smoke", "render", 1)]
    [InlineData("lit", "stylize/views", 0)]
    [InlineData("lit", "stylize/views", 1)]
    public void The_estimated_pixels_and_particles_of_a_trail_are_near_those_of_the_run(
        string name, string render, float slant)
    {
        GraphDocument graph = Shipped(name, [$"input={Tube(new Vector3(1, slant, slant))}"]);
        var (estimated, pixels, particles) = (default(FluidSize), 0L, 0L);
        RunOptions options = Small.Cpu.Configure(new RunOptions
        {
            OutputFolder = scratch["out"],
            Admit = run =>
            {
                estimated = FrameCosts.Of(run, 1).Costs.Single(pair => pair.Key.Id == render).Value.Result;
                return [];
            },
            Observer = happening =>
            {
                if (happening is NodeFinished { Value: Image image } done && done.NodeId == render)
                    pixels = image.Mask.numel();
                if (happening is NodeFinished { Value: Particles sampled })
                    particles = sampled.Count;
            },
        });

        GraphPlan.CompileFor([render], graph, BuiltIn.Catalogue).Run(options, TestContext.Current.CancellationToken);

        Assert.InRange(estimated.Pixels.Likely / pixels, 1 / 1.5, 1.5);
        Assert.InRange(estimated.Particles.Likely / particles, 1 / 1.5, 1.5);
    }

    [Fact]
    public void Lighting_and_further_fields_add_to_the_estimate_and_coarsening_takes_from_it()
    {
        string[] flame = [$"input={Tube(new Vector3(1, 0, 0))}"];
        double lit = Memory(Shipped("lit", flame));

        Assert.True(Memory(Shipped("smoke", flame)) < lit);
        Assert.True(Memory(Shipped("lit", [.. flame, "load.fields=flame"])) > lit);
        Assert.True(Memory(Shipped("lit", [.. flame, "resolution=32"])) < lit);
    }

    [Fact]
    public void Smoke_that_grows_is_not_counted_at_its_last_size_in_every_frame()
    {
        GraphDocument graph = Smoke("upscale=8");
        double steady = Memory(graph);
        Shrink(1);
        Shrink(2);

        Assert.InRange(Memory(graph), Memory(graph, frames: "3"), 0.8 * steady);
    }

    [Fact]
    public void A_surface_of_too_small_a_radius_is_refused()
    {
        var room = new MachineLimits(4e9, 4e9, Plenty);

        Assert.DoesNotContain(Judge(Shipped("surface", ["simulation.resolution=32"]), room), note => note.IsWarning);
        Assert.Contains(".radius", Assert.Throws<NodeException>(
            () => Judge(Shipped("surface", ["simulation.resolution=32", "radius=0.0005"]), room)).Message);
    }

    [Fact]
    public void Memory_that_others_hold_now_is_only_a_warning() =>
        Assert.True(Judge(Smoke("upscale=8"), new MachineLimits(Plenty, 2e8, Plenty))[^1].IsWarning);

    [Fact]
    public void Only_the_frames_of_the_run_count()
    {
        GraphDocument graph = Smoke("upscale=8");
        Shrink(1);

        Assert.NotEmpty(Judge(graph, Tight, frames: "1"));
        Assert.Throws<NodeException>(() => Judge(graph, Tight, frames: "1-2"));
    }

    [Theory]
    [InlineData("smoke", "export.half=true")]
    [InlineData("smoke", "export.format=npz")]
    [InlineData("liquid", "export.format=bgeo")]
    [InlineData("liquid", "export.format=vtk")]
    [InlineData("liquid", "export.format=ply")]
    [InlineData("liquid", "export.format=cache")]
    [InlineData("surface", "export.format=ply")]
    public void A_disk_with_just_room_for_the_results_is_accepted_and_one_with_none_is_not(string name, string format)
    {
        string[] settings = [format, "preview.bypass=true", "optimize.bypass=true"];
        GraphDocument graph = name == "smoke"
            ? Smoke(settings)
            : Shipped(name, [.. settings, "simulation.resolution=32", "simulation.length=2", "simulation.preroll=1"]);
        var full = new MachineLimits(Plenty, Plenty, 0);
        string refusal = Assert.Throws<NodeException>(() => Judge(graph, full)).Message;
        RunOptions options = Small.Cpu.Configure(new RunOptions { OutputFolder = scratch["out"] });
        RunReport report =
            GraphPlan.Compile(graph, BuiltIn.Catalogue).Run(options, TestContext.Current.CancellationToken);
        long written = report.Nodes.SelectMany(node => node.Outputs).Sum(file => new FileInfo(file).Length);

        Assert.Contains($" in {scratch["out"]}, probably", refusal);
        Assert.Contains("Lower --frames", refusal);

        // The files that it replaces make that room too.
        Assert.NotEmpty(Judge(graph, full));
        Directory.Delete(scratch["out"], recursive: true);
        Assert.NotEmpty(Judge(graph, full with { FreeDisk = written }));
    }

    [Theory]
    [InlineData("", "", 9216, 4096)]
    [InlineData("0::/job/step", "job/memory.max=2000 job/step/memory.max=max job/memory.swap.max=0", 2000, 2000)]
    [InlineData("0::/", "memory.max=2000", 3024, 2000)]
    [InlineData(
        "3:cpu:/a\n4:memory:/b",
        "memory/b/memory.limit_in_bytes=3000 memory/b/memory.memsw.limit_in_bytes=3500",
        3500,
        3000)]
    public void Memory_is_the_machines_within_the_limits_of_the_control_groups(
        string groups, string limits, double most, double free)
    {
        void Write(string path, string text)
        {
            Directory.CreateDirectory(Path.GetDirectoryName(scratch[path])!);
            File.WriteAllText(scratch[path], $"{text}\n");
        }

        Write("proc/meminfo", "MemTotal:       8 kB\nMemAvailable:   3 kB\nSwapTotal:      1 kB");
        Write("proc/self/cgroup", groups);
        foreach (string[] limit in limits.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(l => l.Split('=')))
            Write($"sys/fs/cgroup/{limit[0]}", limit[1]);

        Assert.Equal((most, free), new SystemMemory(scratch.Path).Capacity(own: 1024));
    }

    private static GraphDocument Shipped(string name, string[] settings) =>
        GraphDocument.Load(Repository.File($"graphs/{name}.lnst")).WithSettings(BuiltIn.Catalogue, settings);

    /// <summary>The smoke graph, on three frames of a box full of noise.</summary>
    private GraphDocument Smoke(params string[] settings)
    {
        var box = new Box(default, new Int3(24));
        var random = new Random(1);
        foreach (int frame in new[] { 1, 2, 3 })
        {
            float[] density = [.. Enumerable.Range(0, (int)box.Count).Select(_ => 0.5f + random.NextSingle())];
            SmokeWriter.WriteVdb(scratch[$"in/d_{frame}.vdb"], Placement.Regular(box, 1), box, density, new());
        }

        return Shipped("smoke", [$"input={scratch["in"]}", .. settings]);
    }

    /// <summary>Leaves a few voxels in one of those frames.</summary>
    private void Shrink(int frame)
    {
        var small = new Box(default, new Int3(4));
        SmokeWriter.WriteVdb(
            scratch[$"in/d_{frame}.vdb"], Placement.Regular(small, 1), small, [.. Enumerable.Repeat(1f, 64)], new());
    }

    /// <summary>One frame of a thin tube of smoke and flame, 900 voxels long.</summary>
    private string Tube(Vector3 direction)
    {
        Vector3 axis = Vector3.Normalize(direction);
        Region region = Region.Round(Enumerable.Range(0, 225).Select(i => axis * 4 * i)
            .Select(at => new Box(new Int3((int)at.X - 10, (int)at.Y - 10, (int)at.Z - 10), new Int3(20))));
        float[] density = [..
            from block in region.Blocks
            from z in Enumerable.Range(block.Min.Z, block.Size.Z)
            from y in Enumerable.Range(block.Min.Y, block.Size.Y)
            from x in Enumerable.Range(block.Min.X, block.Size.X)
            select MathF.Max(0, 1 - Vector3.Cross(new Vector3(x, y, z), axis).Length() / 7)];
        var flame = new SmokeField(SmokeField.Flame, density, IsAmount: true);
        string path = scratch[$"tube{direction.Y}/d_1.vdb"];
        SmokeWriter.WriteVdb(
            path, Placement.Regular(region.Bounds, 1), region, density, [flame], new(), upscale: 1);
        return path;
    }

    private List<NodeMessage> Judge(
        GraphDocument graph, MachineLimits room, bool refuse = true, string? frames = null) =>
        AtAdmission(graph, frames, run => Admission.Judge(run, room, checkMemory: true, refuse));

    /// <summary>The likely bytes, with every frame read.</summary>
    private double Memory(GraphDocument graph, string? frames = null) => AtAdmission(
        graph, frames, run => Admission.Needs(run, [.. run.Nodes[^1].Frames.Cast<int?>()]).Memory.Bytes.Likely);

    /// <summary>Takes a run as far as its admission, and no further.</summary>
    private T AtAdmission<T>(GraphDocument graph, string? frames, Func<RunOutline, T> ask)
    {
        List<T> answers = [];
        RunOptions options = Small.Cpu.Configure(new RunOptions
        {
            OutputFolder = scratch["out"],
            Frames = frames is null ? null : FrameSelection.Parse(frames),
            Observer = happening => Assert.IsNotType<NodeStarted>(happening),
            Admit = run =>
            {
                answers.Add(ask(run));
                throw new OperationCanceledException();
            },
        });
        try
        {
            GraphPlan.Compile(graph, BuiltIn.Catalogue).Run(options, TestContext.Current.CancellationToken);
        }
        catch (OperationCanceledException)
        {
        }

        return Assert.Single(answers);
    }
}
