using System.Collections.Concurrent;
using Lnst.Nodes.Capacity;

namespace Lnst.Nodes.Sources;

/// <summary>Reads a smoke cache: a sequence of density grids, with their velocity.</summary>
[Node("load-simulation", "Sources", Lane = Lane.Io)]
internal sealed class LoadSimulation : SourceNode<Volume>, IDisposable
{
    private readonly ConcurrentDictionary<string, bool> warned = [];
    private SmokeCache? cache;
    private Lazy<Space>? space;
    private FluidSize? typical;
    private DraftReader? draft;
    private Task<(float Scale, HeldVolume? Draft)>? estimate;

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

    /// <summary>
    /// Further scalar grids to carry as fields, separated by commas, or * for all. The name flame finds the flame by
    /// its usual names, and lets the density be empty.
    /// </summary>
    [Parameter(Suggestions = [SmokeField.Flame, "temperature", "*"])]
    public string Fields { get; init; } = "";

    /// <summary>The axis that points up. Auto tells it from the files, and reports its choice.</summary>
    [Parameter]
    public UpAxis Up { get; init; } = UpAxis.Auto;

    /// <summary>Whether the velocity is stored on the cells' lower faces or at their centres.</summary>
    [Parameter]
    public VelocityLayout VelocityLayout { get; init; } = VelocityLayout.Auto;

    /// <summary>
    /// Turns the stored velocity into cells per frame. 0 reads it from Blender's config files, or else estimates it
    /// from how the smoke moves from frame to frame.
    /// </summary>
    [Parameter(Min = 0, Max = 1e6)]
    public float VelocityScale { get; init; }

    /// <summary>The density of thick smoke, which opacity and thresholds are relative to. 0 measures it.</summary>
    [Parameter(Min = 0, Max = 1e12)]
    public float DensityUnit { get; init; }

    /// <summary>The size of a cell in the world, for files that do not tell, such as NumPy's.</summary>
    [Parameter(Min = 1e-6, Max = 1e6)]
    public float CellSize { get; init; } = 1;

    /// <summary>Read only the file that the path names, and not the sequence that it seems to be part of.</summary>
    [Parameter]
    public bool Single { get; init; }

    /// <inheritdoc/>
    protected override IReadOnlyList<int> Frames => Cache.Frames;

    private SmokeCache Cache => cache ??= OpenCache();

    /// <inheritdoc/>
    public void Dispose()
    {
        draft?.Dispose();
        if (estimate is null)
            return;
        Task.WaitAny(estimate);
        if (estimate.IsCompletedSuccessfully)
            estimate.Result.Draft?.Dispose();
    }

    /// <inheritdoc/>
    protected override IEnumerable<string> Validate() => Faults.OfCache(Path, OpenCache, Hint);

    /// <inheritdoc/>
    protected override void Open()
    {
        foreach (string file in Cache.Files)
            Context.DeclareInput(file);
        foreach (string note in Cache.Notes)
            Context.Report(note);
        foreach (string warning in Cache.Warnings)
            Context.Warn(warning);

        // The first frame can be read while the velocity's scale is found.
        space = new Lazy<Space>(Measure);
        if (Cache.HasVelocity && VelocityScale == 0 && Cache.VelocityScale(Frames[0]) is null)
            estimate = Context.Service<Compute>().Aside(EstimateScale);
        draft = Coarse.IsWanted(space.Value, Context) ? new(Frames, ReadHalved, Context.Service<Compute>()) : null;
        if (!Cache.HasVelocity && Frames.Count > 1)
        {
            Context.Warn("The cache has no velocity, so the motion is estimated from the density. For a pattern that "
                + "follows the flow closely, export the velocity too. "
                + $"Use {Hint("velocityPath=FOLDER")} if it is in other files.");
        }
    }

    /// <inheritdoc/>
    protected override void Check(int frame) => Cache.Check(frame);

    /// <inheritdoc/>
    protected override Volume Read(int frame) =>
        draft?.Read(frame, goesOn: !Context.IsLast(frame)) ?? ReadWhole(frame, withVelocity: true);

    private SmokeCache OpenCache() => SmokeCache.Open(Path, new SmokeOptions
    {
        VelocityPath = VelocityPath,
        DensityGrid = DensityGrid,
        VelocityGrid = VelocityGrid,
        Fields = Fields.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries),
        Up = Up,
        Layout = VelocityLayout,
        CellSize = CellSize,
        SingleFile = Single,
        Hint = Hint,
    });

    private Space Measure()
    {
        var probe = new CacheProbe(Cache, Context, withVelocity: false);
        if (!probe.FindsSmoke() && Cache.FindFilledGrid() is { } other)
        {
            throw new NodeException(
                $"'{Cache.DensityName}' is empty in every frame of {Path}, but '{other}' is not. "
                + $"Use {Hint($"densityGrid={other}")} to stylize that.");
        }

        var measured = new Space(Cache.Domain, Cache.Up, DensityUnit > 0 ? DensityUnit : probe.DensityUnit());
        typical = probe.Seen is { } seen ? FluidSize.Of(seen, measured).Unsure() : null;
        return measured;
    }

    /// <summary>A draft keeps the frame that the scale was fitted on, so as not to read it again.</summary>
    private (float, HeldVolume?) EstimateScale()
    {
        var probe = new CacheProbe(Cache, Context, withVelocity: true);
        float scale = probe.VelocityScale();
        int frame = CacheProbe.VelocityFrame(Cache);
        return probe is { SawVelocityFrame: true, Seen: { Velocity: not null, Warnings: [] } seen }
            && Coarse.IsWanted(space!.Value, Context)
            ? (scale, new HeldVolume(ToVolume(frame, seen, true, () => Cache.VelocityScale(frame) ?? scale).Halved()))
            : (scale, null);
    }

    private Volume ReadHalved(int frame, bool withVelocity) =>
        withVelocity && frame == CacheProbe.VelocityFrame(Cache) && estimate?.GetAwaiter().GetResult().Draft is { } kept
            ? kept.Volume
            : ReadWhole(frame, withVelocity).Halved();

    private Volume ReadWhole(int frame, bool withVelocity) =>
        ToVolume(frame, Cache.Read(frame, withVelocity, TensorMemory.Zeros), withVelocity, () => ScaleAt(frame));

    private Volume ToVolume(int frame, SmokeFrame smoke, bool withVelocity, Func<float> findScale)
    {
        foreach (string warning in smoke.Warnings.Where(warning => warned.TryAdd(warning, true)))
            Context.Warn(warning);
        Tensor density = smoke.DensityOn(Context.Device());
        Tensor? velocity = smoke.VelocityOn(Context.Device());
        if (velocity is not null && findScale() is not 1 and var scale)
            velocity.mul_(scale);
        if (withVelocity)
            velocity ??= EstimateMotion(frame, smoke.Tracer());
        IEnumerable<VolumeField> fields = smoke.Fields
            .Select(field => VolumeField.Amount(
                field.Name, TensorMemory.ToTensor(field.Values, smoke.Box.Shape()).to(Context.Device())))
            .Prepend(VolumeField.Amount(Volume.DensityName, density));
        return new Volume(space!.Value, smoke.Box, smoke.Placement, fields, velocity)
        {
            Provenance = new Provenance
            {
                FileNames = Cache.FieldNames.Append(new(Volume.DensityName, Cache.DensityName)).ToDictionary(),
                Reach = Cache.Reach,
                VelocityScale = Cache.HasVelocity ? () => ScaleAt(frame) : null,
            },
        };
    }

    /// <summary>The size of a frame, or for null of the one that Open saw. None for a file that is damaged.</summary>
    internal FluidSize SizeAt(int? frame) => frame is null && typical is { } known
        ? known
        : Faults.OrNull(() => Cache.Read(frame ?? Frames[^1], withVelocity: false)) is { } smoke
            ? FluidSize.Of(smoke, space!.Value)
            : default;

    private float ScaleAt(int frame) => VelocityScale > 0
        ? VelocityScale
        : Cache.VelocityScale(frame) ?? estimate?.GetAwaiter().GetResult().Scale ?? 0;

    private Tensor? EstimateMotion(int frame, SmokeFrame smoke)
    {
        int next = Frames.FirstOrDefault(other => other > frame, frame);
        if (next == frame || Faults.OrNull(() => Cache.Read(next, withVelocity: false)) is not { } later)
            return null;
        Tensor density = smoke.DensityOn(Context.Device());
        Tensor target = later.Box.Recrop(later.Tracer().DensityOn(density.device), smoke.Box);
        float unit = space!.Value.DensityUnit;
        return OpticalFlow.Between(density / unit, target / unit).div_(next - frame);
    }
}
