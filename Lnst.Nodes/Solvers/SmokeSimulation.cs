namespace Lnst.Nodes.Solvers;

/// <summary>What the built-in smoke solver simulates.</summary>
internal enum SmokeScene
{
    /// <summary>A rising plume.</summary>
    Plume,

    /// <summary>The smoke of the left one of two colliding jets.</summary>
    LeftJet,

    /// <summary>The smoke of the right one.</summary>
    RightJet,

    /// <summary>Burning fuel, with its flame as a field beside the smoke.</summary>
    Fire,
}

/// <summary>Simulates smoke, so that there is something to stylize without a cache.</summary>
[Node("smoke-simulation", "Sources")]
internal sealed class SmokeSimulation : StoredSourceNode<Volume>, IDisposable, IHasCost
{
    private SmokeSolver? solver;
    private IDisposable? lease;
    private int reached;

    /// <summary>What to simulate.</summary>
    [Parameter]
    public SmokeScene Scene { get; init; } = SmokeScene.Plume;

    /// <summary>The height of the domain.</summary>
    [Parameter(Min = 16, Max = 512, Unit = "voxels")]
    public int Resolution { get; init; } = 144;

    /// <summary>Simulate in 2D.</summary>
    [Parameter]
    public bool Flat { get; init; }

    /// <summary>The length of the sequence, which starts at frame 1.</summary>
    [Parameter(Min = 1, Max = 100_000, Unit = "frames")]
    public int Length { get; init; } = 24;

    /// <summary>How long the smoke has been flowing by frame 1.</summary>
    [Parameter(Min = 0, Max = 10_000, Unit = "frames")]
    public int Preroll { get; init; } = 60;

    /// <summary>How hard the smoke rises.</summary>
    [Parameter(Min = 0, Max = 10)]
    public float Buoyancy { get; init; } = 1;

    /// <summary>How much the small whirls are kept alive.</summary>
    [Parameter(Min = 0, Max = 10)]
    public float Vorticity { get; init; } = 1;

    /// <inheritdoc/>
    protected override IReadOnlyList<int> Frames => [.. Enumerable.Range(1, Length)];

    /// <inheritdoc/>
    public Cost CostOf(FluidSize input, int? frame)
    {
        // How far the smoke will spread is not known before it has.
        Box domain = solver!.Domain;
        var voxels = Estimate.About(0.6 * domain.Count);
        var space = new Space(domain, UpAxis.Y, 1);
        FluidSize size = FluidSize.InBox(space, domain, voxels, voxels * (Flat ? 0.5 : 0.2)) with
        {
            Fields = Scene == SmokeScene.Fire ? 2 : 1,
            OtherGrids = 7 * voxels.Likely,
            Setting = $"{Context.NodeId}.resolution",
        };
        return new(size) { Lasting = voxels * (12 + 4 * size.Fields), Work = new Estimate(200, 350) * domain.Count };
    }

    /// <inheritdoc/>
    public void Dispose() => lease?.Dispose();

    /// <inheritdoc/>
    protected override void Open()
    {
        bool jets = Scene is SmokeScene.LeftJet or SmokeScene.RightJet;
        var size = new Int3(jets ? Resolution * 4 / 3 : Resolution * 2 / 3, Resolution, Flat ? 1 : Resolution / 2);
        Emitter[] emitters = Scene switch
        {
            SmokeScene.Plume => [new(new(0.5f, 0.1f), 0.075f)],
            SmokeScene.Fire => [new(new(0.5f, 0.12f), 0.05f), new(new(0.5f, 0.12f), 0.11f)],
            _ => [new(new(0.12f, 0.22f), 0.1f, 0.05f), new(new(0.88f, 0.3f), 0.1f, -0.05f)],
        };
        solver = new SmokeSolver(size, emitters, Context.Service<Compute>(), Context.RandomFor(0, 1))
        {
            BurnRate = Scene == SmokeScene.Fire ? 0.025f : 0,
        };
        lease = solver.Retain();
        reached = -Preroll;
    }

    /// <inheritdoc/>
    protected override Volume Read(int frame)
    {
        while (reached < frame)
        {
            // Nobody sees the preroll, so it takes two frames at a stride.
            int stride = reached < -1 ? 2 : 1;
            Context.Cancellation.ThrowIfCancellationRequested();
            solver!.Step(stride, Buoyancy, Vorticity);
            NativeRuntime.FreeScalars();
            reached += stride;
        }

        return Present();
    }

    /// <inheritdoc/>
    protected override void Save(EntryWriter entry) => solver!.Save(entry);

    /// <inheritdoc/>
    protected override Volume Restore(int frame, EntryReader entry)
    {
        solver!.Restore(entry);
        reached = frame;
        return Present();
    }

    private Volume Present()
    {
        Box domain = solver!.Domain;
        Tensor density = F.threshold(solver.Density[Scene == SmokeScene.RightJet ? 1 : 0], 1e-3, 0);
        Tensor? flame = Scene == SmokeScene.Fire ? F.threshold(solver.Density[1], 1e-3, 0).sqrt() : null;
        Box box = domain.Bounds((flame is null ? density : density + flame).gt(0)).Grow(4).Intersect(domain);
        var smoke = new Volume(new Space(domain, UpAxis.Y, 1), box, Placement.Regular(domain, 2f / Resolution),
            domain.Recrop(density, box), domain.Recrop(solver.Velocity, box).clone());
        return flame is null ? smoke : smoke.WithField(VolumeField.Amount(SmokeField.Flame, domain.Recrop(flame, box)));
    }
}
