using Lnst.Nodes.Capacity;

namespace Lnst.Nodes.Sources;

/// <summary>Reads a smoke cache: a sequence of density grids, with their velocity.</summary>
[Node("load-simulation", "Sources", Lane = Lane.Io)]
internal sealed class LoadSimulation : SourceNode<Volume>, IDisposable
{
    private SmokeCache? cache;
    private Space? space;
    private FluidSize? typical;
    private DraftReader? draft;
    private Task<float>? estimatedScale;

    /// <summary>What to use while no path is given.</summary>
    [Fallback(nameof(Path))]
    public Input<Volume>? Fallback { get; init; }

    /// <summary>A folder, any one file of a sequence, or a pattern with ####, %04d or $F4.</summary>
    [Parameter(Path = PathKind.Sequence)]
    public string Path { get; init; } = "";

    /// <summary>The velocity's sequence, where it is not in the same files as the density.</summary>
    [Parameter(Path = PathKind.Sequence)]
    public string VelocityPath { get; init; } = "";

    /// <summary>The name of the grid to stylize. Empty finds the density by its usual names.</summary>
    [Parameter]
    public string DensityGrid { get; init; } = "";

    /// <summary>The name of the velocity grid. Empty finds it by its usual names.</summary>
    [Parameter]
    public string VelocityGrid { get; init; } = "";

    /// <summary>The axis that points up. Auto is Z for Blender and Y for the rest.</summary>
    [Parameter]
    public UpAxis Up { get; init; } = UpAxis.Auto;

    /// <summary>Whether the velocity is stored on the cells' lower faces or at their centres.</summary>
    [Parameter]
    public VelocityLayout VelocityLayout { get; init; } = VelocityLayout.Auto;

    /// <summary>
    /// Turns the stored velocity into cells per frame. 0 reads it from Blender's config files, or else estimates it
    /// from how the smoke moves between two frames.
    /// </summary>
    [Parameter(Min = 0, Max = 1e6)]
    public float VelocityScale { get; init; }

    /// <summary>The density of thick smoke, which opacity and thresholds are relative to. 0 measures it.</summary>
    [Parameter(Min = 0, Max = 1e12)]
    public float DensityUnit { get; init; }

    /// <summary>The size of a cell in the world, for files that do not tell, such as NumPy's.</summary>
    [Parameter(Min = 1e-6, Max = 1e6)]
    public float CellSize { get; init; } = 1;

    /// <inheritdoc/>
    protected override IReadOnlyList<int> Frames => Cache.Frames;

    private SmokeCache Cache => cache ??= SmokeCache.Open(Path, new SmokeOptions
    {
        VelocityPath = VelocityPath,
        DensityGrid = DensityGrid,
        VelocityGrid = VelocityGrid,
        Up = Up,
        Layout = VelocityLayout,
        CellSize = CellSize,
    });

    /// <inheritdoc/>
    public void Dispose()
    {
        draft?.Dispose();
        if (estimatedScale is not null)
            Task.WaitAny(estimatedScale);
    }

    /// <inheritdoc/>
    protected override IEnumerable<string> Validate() =>
        Path.Length == 0 ? ["No cache is given. Set 'path' to a folder, a file or a pattern."] : Faults.Of(() => Cache);

    /// <inheritdoc/>
    protected override void Open()
    {
        foreach (string file in Cache.Files)
            Context.DeclareInput(file);
        foreach (string note in Cache.Notes)
            Context.Report(note);

        // The first frame can be read while the velocity's scale is found.
        if (Cache.HasVelocity && VelocityScale == 0 && Cache.VelocityScale(Frames[0]) is null)
        {
            estimatedScale = Context.Service<Compute>()
                .Aside(() => new CacheProbe(Cache, Context, withVelocity: true).VelocityScale());
        }

        var probe = new CacheProbe(Cache, Context, withVelocity: false);
        space = new Space(Cache.Domain, Cache.Up, DensityUnit > 0 ? DensityUnit : probe.DensityUnit());
        typical = probe.Seen is { } seen ? FluidSize.Of(seen, space).Unsure() : null;
        draft = Coarse.IsWanted(space, Context) ? new DraftReader(Frames, ReadWhole) : null;
        if (!Cache.HasVelocity && Frames.Count > 1)
        {
            Context.Warn("The cache has no velocity, so the motion is estimated from the density. For a pattern that "
                + "follows the flow closely, export the velocity too; if it is in other files, set 'velocityPath'.");
        }
    }

    /// <inheritdoc/>
    protected override void Check(int frame) => Cache.Check(frame);

    /// <inheritdoc/>
    protected override Volume Read(int frame) => draft?.Read(frame) ?? ReadWhole(frame, withVelocity: true);

    private Volume ReadWhole(int frame, bool withVelocity)
    {
        SmokeFrame smoke = Cache.Read(frame, withVelocity, TensorMemory.Zeros);
        foreach (string warning in smoke.Warnings)
            Context.Warn(warning);
        Tensor density = smoke.DensityOn(Context.Device());
        Tensor? velocity = smoke.VelocityOn(Context.Device());
        if (velocity is not null && ScaleAt(frame) is not 1 and var scale)
            velocity.mul_(scale);
        if (withVelocity)
            velocity ??= EstimateMotion(frame, smoke.Box, density);
        return new Volume(space!, smoke.Box, smoke.Placement, density, velocity);
    }

    /// <summary>The size of a frame, or for null of the one that Open saw. None for a file that is damaged.</summary>
    internal FluidSize SizeAt(int? frame) => frame is null && typical is { } known
        ? known
        : Faults.OrNull(() => Cache.Read(frame ?? Frames[^1], withVelocity: false)) is { } smoke
            ? FluidSize.Of(smoke, space!)
            : default;

    private float ScaleAt(int frame) => VelocityScale > 0
        ? VelocityScale
        : Cache.VelocityScale(frame) ?? estimatedScale?.GetAwaiter().GetResult() ?? 0;

    private Tensor? EstimateMotion(int frame, Box box, Tensor density)
    {
        int next = Frames.FirstOrDefault(other => other > frame, frame);
        if (next == frame || Faults.OrNull(() => Cache.Read(next, withVelocity: false)) is not { } later)
            return null;
        Tensor target = later.Box.Recrop(later.DensityOn(density.device), box);
        return OpticalFlow.Between(density / space!.DensityUnit, target / space.DensityUnit).div_(next - frame);
    }
}
