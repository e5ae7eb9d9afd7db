using System.Numerics;
using Lnst.Nodes.Solvers.Liquids;

namespace Lnst.Nodes.Solvers;

/// <summary>
/// Simulates a liquid, so that there is something to stylize without a cache. Its particles have a phase.
/// </summary>
[Node("liquid-simulation", "Sources", Lane = Lane.Io)]
internal sealed class LiquidSimulation : StoredSourceNode<Particles>, IHasCost
{
    private LiquidSolver? solver;
    private LiquidGrid? grid;
    private int reached;

    /// <summary>What to simulate.</summary>
    [Parameter]
    public LiquidScene Scene { get; init; } = LiquidScene.Sheet;

    /// <summary>The width of the tank.</summary>
    [Parameter(Min = 16, Max = 1024, Unit = "particles")]
    public int Resolution { get; init; } = 128;

    /// <summary>Simulate in 2D.</summary>
    [Parameter]
    public bool Flat { get; init; }

    /// <summary>The length of the sequence, which starts at frame 1.</summary>
    [Parameter(Min = 1, Max = 100_000, Unit = "frames")]
    public int Length { get; init; } = 24;

    /// <summary>How long the liquid has been moving by frame 1.</summary>
    [Parameter(Min = 0, Max = 10_000, Unit = "frames")]
    public int Preroll { get; init; } = 12;

    /// <summary>Grid voxels to a particle spacing. Higher is sharper, until single particles show.</summary>
    [Parameter(Min = 0.1, Max = 2)]
    public float Detail { get; init; } = 1.1f;

    /// <inheritdoc/>
    protected override IReadOnlyList<int> Frames => [.. Enumerable.Range(1, Length)];

    /// <inheritdoc/>
    public Cost CostOf(FluidSize input, int? frame)
    {
        FluidSize size =
            FluidSize.OfLiquid(solver!.Phases.Length, grid!) with { Setting = $"{Context.NodeId}.resolution" };
        return new(size) { Lasting = size.Voxels * 4 + size.Particles * 40 };
    }

    /// <inheritdoc/>
    protected override void Open()
    {
        solver = new LiquidSolver(Scene, Resolution, Flat, Context.Seed);

        // The dams' tank has headroom that only stray drops reach.
        Vector3 framed = solver.Tank * new Vector3(1, Scene == LiquidScene.Sheet ? 1 : 0.55f, 1);
        grid = new LiquidGrid(Vector3.Zero, framed, solver.Spacing, Detail, UpAxis.Y, Flat ? 2 : null);
        reached = 1 - Preroll;
    }

    /// <inheritdoc/>
    protected override Particles Read(int frame)
    {
        for (; reached < frame; reached++)
        {
            Context.Cancellation.ThrowIfCancellationRequested();
            solver!.Step();
        }

        Context.Measure(frame, "particles", solver!.Phases.Length);
        return Present();
    }

    /// <inheritdoc/>
    protected override void Save(EntryWriter entry) => solver!.Save(entry);

    /// <inheritdoc/>
    protected override Particles Restore(int frame, EntryReader entry)
    {
        solver!.Restore(entry);
        reached = frame;
        return Present();
    }

    private Particles Present()
    {
        var points = new PointCloud([.. solver!.Positions], [new PointAttribute("phase", 1, solver.Phases)]);
        return grid!.Fill(
            points, [.. Enumerable.Range(0, points.Count).Select(id => (long)id)], Context.Operators(),
                Context.Device());
    }
}
