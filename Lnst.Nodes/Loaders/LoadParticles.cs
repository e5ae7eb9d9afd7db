using System.Numerics;

namespace Lnst.Nodes.Loaders;

/// <summary>Reads a liquid's particle cache. Particles with no usable ids are matched from frame to frame.</summary>
[Node("load-particles", "Sources", Lane = Lane.Io)]
internal sealed class LoadParticles : StoredSourceNode<Particles>, IHasCost
{
    /// <summary>Frames spread over the whole sequence, so that runs over different ranges get the same grid.</summary>
    private const int ProbedFrames = 8;

    private readonly ParticleTracker tracker = new();
    private ParticleCache? cache;
    private LiquidGrid? grid;
    private int mostSeen;

    /// <summary>The last frame's ids, unless its file has them.</summary>
    private long[] matchedIds = [];

    /// <summary>What to use while no path is given.</summary>
    [Fallback(nameof(Path))]
    public Input<Particles>? Fallback { get; init; }

    /// <summary>A folder, any one file of a sequence, or a pattern with ####, %04d or $F4.</summary>
    [Parameter(Path = PathKind.Sequence)]
    public string Path { get; init; } = "";

    /// <summary>The axis that points up. Auto is Z for Blender and DualSPHysics, and Y for the rest.</summary>
    [Parameter]
    public UpAxis Up { get; init; } = UpAxis.Auto;

    /// <summary>The attribute that identifies a particle. Empty finds it by its usual names.</summary>
    [Parameter]
    public string IdAttribute { get; init; } = "";

    /// <summary>The attribute that holds velocity, which helps to match particles without ids.</summary>
    [Parameter]
    public string VelocityAttribute { get; init; } = "";

    /// <summary>The distance between particles at rest, which is twice their radius. 0 measures it.</summary>
    [Parameter(Min = 0, Max = 1e6, Unit = "world units")]
    public float Spacing { get; init; }

    /// <summary>Grid voxels to a particle spacing. Higher is sharper, until single particles show.</summary>
    [Parameter(Min = 0.1, Max = 2)]
    public float Detail { get; init; } = 1.1f;

    /// <summary>
    /// Blender keeps particles only near a liquid's surface. This adds particles at rest to the depths below them, so
    /// that a pool reaches its floor.
    /// </summary>
    [Parameter]
    public bool FillDepths { get; init; }

    /// <summary>The GPU for this fluid's branch, in a run on CUDA. -1 is the run's.</summary>
    [Parameter(Min = -1, Max = 255)]
    public int Gpu { get; init; } = -1;

    /// <summary>Read only the file that the path names, and not the sequence that it seems to be part of.</summary>
    [Parameter]
    public bool Single { get; init; }

    /// <inheritdoc/>
    protected override IReadOnlyList<int> Frames => Cache.Frames;

    private ParticleCache Cache => cache ??= OpenCache();

    /// <inheritdoc/>
    public Cost CostOf(FluidSize input, int? frame)
    {
        int count = frame is { } number ? Peek(number)?.WithDepths().Points.Count ?? 0 : mostSeen;
        FluidSize size =
            FluidSize.OfLiquid(count, grid!) with { Setting = $"{Context.NodeId}.detail or the particle count" };
        return new(size) { Lasting = size.Voxels * 4 + size.Particles * 40 };
    }

    /// <inheritdoc/>
    protected override IEnumerable<string> Validate() => FileErrors.OfCache(Path, OpenCache, Hint);

    /// <inheritdoc/>
    protected override void Open()
    {
        foreach (string file in Cache.Files)
            Context.DeclareInput(file);
        foreach (string note in Cache.Notes)
            Context.Report(note);

        var (low, high) = (new Vector3(float.MaxValue), new Vector3(float.MinValue));
        PointCloud? fullest = null;
        IEnumerable<int> probed =
            Enumerable.Range(0, ProbedFrames).Select(i => Frames[i * (Frames.Count - 1) / (ProbedFrames - 1)]);
        foreach (int frame in probed.Distinct())
        {
            Context.Cancellation.ThrowIfCancellationRequested();
            if (Peek(frame) is not { Points: { Count: > 0 } points } particles)
                continue;
            PointCloud whole = particles.WithDepths().Points;
            mostSeen = Math.Max(mostSeen, whole.Count);
            var bounds = LiquidProbe.Bounds(whole);
            (low, high) = (Vector3.Min(low, bounds.Low), Vector3.Max(high, bounds.High));
            fullest = points.Count >= (fullest?.Count ?? 0) ? points : fullest;
        }

        if (fullest is null)
            throw new NodeException($"{Path} holds no particles in the frames that could be read.");
        float spacing = Spacing > 0 ? Spacing : LiquidProbe.Spacing(fullest, Cache.FlatAxis is not null);
        if (!(spacing > 0))
        {
            throw new NodeException(
                $"The particles of {Path} lie on top of each other. "
                + $"Use {Hint("spacing=0.1")} or whatever their distance at rest is.");
        }

        grid = new LiquidGrid(low, high, spacing, Detail, Cache.Up, Cache.FlatAxis) { Hint = Hint };
        Context.Report($"Particles are {spacing:G3} apart, in a domain of {grid.Domain.Size} voxels.");
    }

    /// <inheritdoc/>
    protected override void Check(int frame) => Cache.Check(frame);

    /// <inheritdoc/>
    protected override Particles Read(int frame)
    {
        ParticleFrame particles = Cache.Read(frame);
        foreach (string warning in particles.Warnings)
            Context.Warn(warning);
        long[] ids = tracker.Identify(frame, particles);
        matchedIds = particles.Ids is null ? ids : [];
        Context.Measure(frame, "particles", ids.Length);
        return Fill(particles, ids);
    }

    /// <inheritdoc/>
    protected override void Save(EntryWriter entry)
    {
        entry.WriteArray(matchedIds);
        entry.Write(tracker.Progress);
    }

    /// <inheritdoc/>
    protected override Particles Restore(int frame, EntryReader entry)
    {
        ParticleFrame particles = Cache.Read(frame);
        long[] matched = entry.ReadArray<long>();
        long[] ids = particles.Ids ?? matched;
        tracker.Resume(frame, particles, ids, entry.Read<(float, long)>());
        return Fill(particles, ids);
    }

    private ParticleCache OpenCache() => ParticleCache.Open(Path, new ParticleOptions
    {
        Up = Up,
        IdAttribute = IdAttribute,
        VelocityAttribute = VelocityAttribute,
        SingleFile = Single,
        FindDepths = FillDepths,
        Hint = Hint,
    });

    private ParticleFrame? Peek(int frame) => FileErrors.OrNull(() => Cache.Read(frame));

    private Particles Fill(ParticleFrame particles, long[] ids)
    {
        Compute compute = Context.Service<Compute>();
        ParticleFrame whole = (particles with { Ids = ids }).WithDepths();
        return grid!.Fill(
            whole.Points, whole.Ids!, compute.Operators, compute.Gpu(Gpu, compute.Device, Hint), whole.Velocity);
    }
}
