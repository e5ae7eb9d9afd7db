using Lnst.Nodes.Capacity;

namespace Lnst.Nodes.Tests;

public sealed class CapacityTests : IDisposable
{
    private const double Plenty = 1e15;

    private readonly ScratchFolder scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("upscale=8", "Lower finer.factor")]
    [InlineData("views=32 render.size=4096", "Lower render.size or render.views")]
    public void A_run_too_large_for_memory_is_refused_with_what_to_lower(string settings, string remedy)
    {
        GraphDocument graph = Smoke(settings.Split(' '));

        string refusal = Assert.Throws<NodeException>(() => Judge(graph, new Room(2e8, 2e8, Plenty))).Message;

        Assert.Matches($"cannot fit: it needs at least .* of memory.* there is 200 MB. {remedy}", refusal);
        Assert.Contains("will probably not fit", Judge(graph, new Room(2e8, 2e8, Plenty), refuse: false)[^1].Text);
        Assert.DoesNotContain(Judge(graph, new Room(Plenty, Plenty, Plenty)), message => message.IsWarning);
    }

    [Fact]
    public void Lit_smoke_is_taken_to_need_more_memory_than_unlit()
    {
        var room = new Room(4e8, 4e8, Plenty);
        GraphDocument smoke = Smoke("upscale=6"), lit = Shipped("lit", [$"input={scratch["in"]}", "upscale=6"]);

        Assert.NotEmpty(Judge(smoke, room));
        Assert.Contains("Lower finer.factor", Assert.Throws<NodeException>(() => Judge(lit, room)).Message);
    }

    [Fact]
    public void A_surface_of_too_small_a_radius_is_refused()
    {
        var room = new Room(4e9, 4e9, Plenty);

        Assert.DoesNotContain(Judge(Shipped("surface", ["simulation.resolution=32"]), room), note => note.IsWarning);
        Assert.Contains(".radius", Assert.Throws<NodeException>(
            () => Judge(Shipped("surface", ["simulation.resolution=32", "radius=0.0005"]), room)).Message);
    }

    [Fact]
    public void Memory_that_others_hold_now_is_only_a_warning() =>
        Assert.True(Judge(Smoke("upscale=8"), new Room(Plenty, 2e8, Plenty))[^1].IsWarning);

    [Fact]
    public void Only_the_frames_of_the_run_count()
    {
        GraphDocument graph = Smoke("upscale=8");
        var small = new Box(default, new Int3(4));
        SmokeWriter.WriteVdb(
            scratch["in/d_1.vdb"], Placement.Regular(small, 1), small, [.. Enumerable.Repeat(1f, 64)], new());

        Assert.NotEmpty(Judge(graph, new Room(2e8, 2e8, Plenty), frames: "1"));
        Assert.Throws<NodeException>(() => Judge(graph, new Room(2e8, 2e8, Plenty), frames: "1-2"));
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
        var full = new Room(Plenty, Plenty, 0);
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

    /// <summary>Takes a run as far as its admission, and no further.</summary>
    private List<NodeMessage> Judge(GraphDocument graph, Room room, bool refuse = true, string? frames = null)
    {
        List<NodeMessage> messages = [];
        RunOptions options = Small.Cpu.Configure(new RunOptions
        {
            OutputFolder = scratch["out"],
            Frames = frames is null ? null : FrameSelection.Parse(frames),
            Observer = happening => Assert.IsNotType<NodeStarted>(happening),
            Admit = run =>
            {
                messages = Admission.Judge(run, room, checkMemory: true, refuse);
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

        return messages;
    }
}
