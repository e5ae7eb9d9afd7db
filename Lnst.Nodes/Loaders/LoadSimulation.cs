using System.Collections.Concurrent;

namespace Lnst.Nodes.Loaders;

/// <summary>Reads a smoke cache: a sequence of density grids, with their velocity.</summary>
[Node("load-simulation", "Sources", Lane = Lane.Io)]
internal sealed class LoadSimulation : SourceNode<Volume>, IHasCost
{
    private readonly ConcurrentDictionary<string, bool> warned = [];
    private SmokeCache? cache;
    private Space? space;
    private FluidSize? typical;
    private float estimate;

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

    /// <summary>Whether the velocity is stored on the voxels' lower faces or at their centres.</summary>
    [Parameter]
    public VelocityLayout VelocityLayout { get; init; } = VelocityLayout.Auto;

    /// <summary>
    /// Turns the stored velocity into voxels per frame. 0 reads it from Blender's config files, or else estimates it
    /// from how the smoke moves from frame to frame.
    /// </summary>
    [Parameter(Min = 0, Max = 1e6)]
    public float VelocityScale { get; init; }

    /// <summary>The density of thick smoke, which opacity and thresholds are relative to. 0 measures it.</summary>
    [Parameter(Min = 0, Max = 1e12)]
    public float DensityUnit { get; init; }

    /// <summary>The size of a voxel in the world, for files that do not tell, such as NumPy's.</summary>
    [Parameter(Min = 1e-6, Max = 1e6)]
    public float CellSize { get; init; } = 1;

    /// <summary>Read only the file that the path names, and not the sequence that it seems to be part of.</summary>
    [Parameter]
    public bool Single { get; init; }

    /// <inheritdoc/>
    protected override IReadOnlyList<int> Frames => Cache.Frames;

    /// <summary>The size of a VDB file from the middle of the cache, or 0 for another format.</summary>
    private long VdbBytes =>
        new FileInfo(Cache.Files.Take(Frames.Count / 2 + 1).Last()) is { Extension: ".vdb", Exists: true } file
            ? file.Length
            : 0;

    private SmokeCache Cache => cache ??= OpenCache();

    /// <inheritdoc/>
    public Cost CostOf(FluidSize input, int? frame)
    {
        FluidSize size = SizeAt(frame) with { Setting = "the cache's resolution", OtherGrids = VdbBytes };
        return new(size)
        {
            Lasting = size.Voxels * (4 * size.Fields),
            Passing = size.Voxels * 12,
            Work = size.Voxels * 32,
        };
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
        foreach (string warning in Cache.Warnings)
            Context.Warn(warning);

        bool lacksScale = Cache.HasVelocity && VelocityScale == 0 && Cache.VelocityScale(Frames[0]) is null;
        var probe = new CacheProbe(Cache, Context, withVelocity: lacksScale);
        space = Measure(probe);
        estimate = lacksScale ? probe.VelocityScale() : 0;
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
    protected override Volume Read(int frame)
    {
        SmokeFrame smoke = Cache.ReadSparse(frame, withVelocity: true, TensorMemory.Zeros);
        foreach (string warning in smoke.Warnings.Where(warning => warned.TryAdd(warning, true)))
            Context.Warn(warning);
        Tensor? velocity = smoke.VelocityOn(Context.Device());
        if (velocity is not null && ScaleAt(frame) is not 1 and var scale)
            velocity.mul_(scale);
        velocity ??= EstimateMotion(frame, smoke.Tracer());
        IEnumerable<VolumeField> fields = smoke.Fields
            .Select(field => VolumeField.Amount(
                field.Name, TensorMemory.ToTensor(field.Values, smoke.Region.Shape()).to(Context.Device())))
            .Prepend(VolumeField.Amount(Volume.DensityName, smoke.DensityOn(Context.Device())));
        return new Volume(space!, smoke.Placement, new FieldSet(smoke.Region, fields, velocity))
        {
            SourceInfo = new SourceInfo
            {
                FileNames = Cache.FieldNames.Append(new(Volume.DensityName, Cache.DensityName)).ToDictionary(),
                Reach = Cache.Reach,
                VelocityScale = Cache.HasVelocity ? () => ScaleAt(frame) : null,
            },
        };
    }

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

    private Space Measure(CacheProbe probe)
    {
        if (!probe.FindsSmoke() && Cache.FindFilledGrid() is { } other)
        {
            throw new NodeException(
                $"'{Cache.DensityName}' is empty in every frame of {Path}, but '{other}' is not. "
                + $"Use {Hint($"densityGrid={other}")} to stylize that.");
        }

        float unit = DensityUnit > 0 ? DensityUnit : probe.DensityUnit();
        var measured = new Space(Cache.Domain, Cache.Up, unit)
        {
            Thickness = Silhouette.Width(probe.Seen?.Tracer(), FluidSize.Thin * unit),
        };
        typical = probe.Seen is { } seen ? FluidSize.Of(seen.Tracer(), measured).Unsure() : null;
        return measured;
    }

    /// <summary>The size of a frame, or for null of the one that Open saw. None for a file that is damaged.</summary>
    private FluidSize SizeAt(int? frame) => frame is null && typical is { } known
        ? known
        : FileErrors.OrNull(() => Cache.ReadSparse(frame ?? Frames[^1], withVelocity: false)) is { } smoke
            ? FluidSize.Of(smoke.Tracer(), space!)
            : default;

    private float ScaleAt(int frame) => VelocityScale > 0
        ? VelocityScale
        : Cache.VelocityScale(frame) ?? estimate;

    private Tensor? EstimateMotion(int frame, SmokeFrame smoke)
    {
        int next = Frames.FirstOrDefault(other => other > frame, frame);
        if (next == frame || FileErrors.OrNull(() => Cache.ReadSparse(next, withVelocity: false)) is not { } later)
            return null;
        Tensor density = smoke.DensityOn(Context.Device()) / space!.DensityUnit;
        Tensor target = later.Tracer().DensityOn(density.device) / space.DensityUnit;
        return smoke.Region.Join(block =>
        {
            Box near = smoke.Region.Near(block, OpticalFlow.Reach);
            Tensor flow = OpticalFlow.Between(smoke.Region.Window(density, near), later.Region.Window(target, near));
            return near.Part(flow, smoke.Region.Blocks[block]);
        }).div_(next - frame);
    }
}
