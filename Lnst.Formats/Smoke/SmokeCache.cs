namespace Lnst.Formats;

/// <summary>A sequence of smoke frames on disk. Every member is safe to call from several threads.</summary>
public sealed class SmokeCache
{
    private const int Margin = 4;

    private readonly SmokeFiles files;
    private readonly SmokeSurvey survey;
    private readonly VelocitySource? velocity;
    private readonly BlenderCache? clock;
    private readonly VelocityLayout layout;
    private readonly float? statedScale;

    private SmokeCache(string input, SmokeOptions options)
    {
        var notes = new List<string>();
        files = SmokeFiles.Locate(input, options, notes);
        notes.InsertRange(0, files.Density.Notes(input, options.Hint));
        survey = new SmokeSurvey(files, options, notes);
        velocity = VelocitySource.Find(files, survey.Grids, options);
        clock = velocity is null ? files.Blender : BlenderCache.Around(velocity.Files);
        layout = options.Layout;
        StoredGrid[] sample = velocity?.Sample() ?? [];
        notes.Add(velocity is null ? AdviseVelocity(options.Hint) : DescribeVelocity(velocity.Files, sample));
        float cellSize = (float)survey.Space.Reference.SequenceToWorld.X.Length;
        VelocityUnits = VelocityUnit.Likely(sample.FirstOrDefault(), cellSize);
        statedScale = sample.Any(WorldVelocity.IsStated) ? 1 / cellSize : null;
        DensityName = GridNames.OfResult(survey.Density, picked: options.DensityGrid.Length > 0);

        Notes = notes;
        Frames = [.. files.Density.Frames];
        Files = [.. files.Density.Files.Concat(velocity?.Files.Files ?? [])
            .Concat(files.Companions.SelectMany(companion => companion.Files))
            .Concat(files.Blender?.Files ?? []).Concat(clock?.Files ?? []).Distinct()];
    }

    /// <summary>The frame numbers, rising.</summary>
    public IReadOnlyList<int> Frames { get; }

    /// <summary>Every file that may be read.</summary>
    public IReadOnlyList<string> Files { get; }

    /// <summary>The simulation's domain where the files tell, else the union of the frames' bounds.</summary>
    public Box Domain => survey.Domain;

    /// <summary>The index axis that points up. Never Auto.</summary>
    public UpAxis Up => survey.Up;

    /// <summary>Whether any frame has velocity.</summary>
    public bool HasVelocity => velocity is not null;

    /// <summary>What the velocity may be in where <see cref="VelocityScale"/> is null, the likeliest first.</summary>
    public IReadOnlyList<VelocityUnit> VelocityUnits { get; }

    /// <summary>The name that the grid which is read as the density has in a result.</summary>
    public string DensityName { get; }

    /// <summary>What was detected or assumed, for the user.</summary>
    public IReadOnlyList<string> Notes { get; }

    /// <summary>Finds the files and reads their headers.</summary>
    /// <param name="input">A folder, any one file of a sequence, or a pattern with ####, %04d or $F4.</param>
    /// <param name="options">What the files leave unsaid.</param>
    /// <exception cref="InvalidFileException">There is no such sequence, or none of its frames can be read.</exception>
    public static SmokeCache Open(string input, SmokeOptions options) => new(input, options);

    /// <summary>The factor from a frame's velocity to cells per frame, where the files tell.</summary>
    public float? VelocityScale(int frame) => statedScale ?? clock?.FrameLength(frame);

    /// <summary>A scalar grid that has values in some frame, a flame if there is one. Null if all are empty.</summary>
    public string? FindFilledGrid() => GridSearch.FirstFilled(files, GridNames.Scalars);

    /// <summary>Throws now what <see cref="Read"/> would for a frame that is missing or has a damaged header.</summary>
    public void Check(int frame)
    {
        _ = files.Density[frame];
        if (survey.Damaged.TryGetValue(frame, out InvalidFileException? error))
            throw new InvalidFileException(error.Path, error.Cause);
    }

    /// <summary>Reads one frame.</summary>
    /// <param name="frame">Its number.</param>
    /// <param name="withVelocity">Whether to read the velocity too.</param>
    /// <param name="allocate">Gives so many zeros, for a caller who wants the grids in memory of its own.</param>
    /// <exception cref="InvalidFileException">The frame is missing, damaged or too large.</exception>
    public SmokeFrame Read(int frame, bool withVelocity = true, Func<int, Memory<float>>? allocate = null)
    {
        Check(frame);
        string path = files.Density[frame];
        IReadOnlyList<StoredGrid> grids = StoredGrid.List(path);
        StoredGrid? grid = GridNames.FindScalar(grids, survey.DensityName);
        FrameSpace space = grid is null ? survey.Space.Reference : survey.Space.Of(frame, grid);
        var warnings = new List<string>();
        if (grid is null)
            warnings.Add($"{path} has no grid '{survey.DensityName}', so the frame is empty");
        Voxels density = grid is null
            ? Voxels.Zeros(Crop(default), 1)
            : InvalidFileException.Guard(path, () => ReadDensity(grid, space, warnings, allocate));
        if (density.NonFinite > 0)
            warnings.Add($"{density.NonFinite} NaN or infinite density values read as 0");
        if (density.HadNegatives)
            warnings.Add("Negative densities count as empty.");

        Voxels? flow = withVelocity
            ? ReadVelocity(frame, grid ?? survey.Density, space, density.Box, warnings, allocate)
            : null;
        Int3? origin = space.FileToSequence.AsShift();
        return new SmokeFrame
        {
            Box = density.Box,
            Density = density.Memory,
            Velocity = flow?.Memory,
            VelocityKnown = flow?.Known,
            Warnings = warnings,
            Placement = new Placement(Domain, space.SequenceToWorld)
            {
                FileOrigin = origin ?? default,
                Resolution = origin is null || (files.Blender is null && grid is not VdbGrid) ? null : grid?.Resolution,
                Shape = (grid as DenseGrid)?.Shape,
                OtherGrids = OtherGrids(frame, grids, grid),
                DensityNames = (survey.Density.Name, DensityName),
                Up = Up,
                FrameLength = files.Blender?.FrameLength(frame),
                IsForeign = !survey.IsBlenders,
            },
        };
    }

    private Box Crop(Box occupied) => occupied.Grow(Margin).Intersect(Domain) is { IsEmpty: false } box
        ? box
        : new Box(Domain.Min, new Int3(2 * Margin)).Intersect(Domain);

    private Voxels ReadDensity(
        StoredGrid grid, FrameSpace space, List<string> warnings, Func<int, Memory<float>>? allocate)
    {
        if (space.FileToSequence.AsShift() is { } shift)
        {
            Voxels shifted = grid.ReadDensity(occupied =>
            {
                if (!Domain.Contains(occupied.Shift(shift)))
                    warnings.Add($"{grid.Path} has density outside the bounds it declares, which is left out");
                return Crop(occupied.Shift(shift)).Shift(-shift);
            }, allocate);
            return shifted with { Box = shifted.Box.Shift(shift) };
        }

        Voxels stored = grid.ReadDensity(occupied => occupied);
        Voxels resampled = Voxels.Zeros(Crop(space.FileToSequence.Cover(stored.Box.Grow(1))), 1);
        stored.Resample(0, space.FileToSequence.Inverse(), resampled.Box, resampled.Values, known: null);
        Voxels density = Voxels.Zeros(Crop(Voxels.NonZeroBounds(resampled.Values, resampled.Box)), 1, allocate);
        Voxels.Copy<float>(resampled.Values, resampled.Box, density.Values, density.Box);
        return density with { NonFinite = stored.NonFinite, HadNegatives = stored.HadNegatives };
    }

    private Voxels? ReadVelocity(
        int frame, StoredGrid density, FrameSpace space, Box box, List<string> warnings,
        Func<int, Memory<float>>? allocate)
    {
        if (velocity?.Grids(frame) is not { } grids)
            return null;
        if (grids.Length == 0)
        {
            warnings.Add($"{velocity.Files.Pattern} has no velocity for this frame");
            return null;
        }
        Voxels flow = new VelocityReader(grids, density, space, layout).Read(box, Domain.Size.Z == 1, allocate);
        if (flow.NonFinite > 0)
            warnings.Add($"{flow.NonFinite} NaN or infinite velocity values read as 0");
        return flow;
    }

    private IEnumerable<CopiedGrid> OtherGrids(int frame, IReadOnlyList<StoredGrid> own, StoredGrid? density)
    {
        BlenderConfig? config = files.Blender?.Config(frame);
        foreach (StoredGrid grid in own.OfType<VdbGrid>().Concat(files.CompanionGrids(frame)))
        {
            if (grid != density)
                yield return new CopiedGrid(grid, config?.IndexToWorld(grid));
        }
    }

    private string AdviseVelocity(Func<string, string> hint) =>
        GridNames.Vectors(survey.Grids).FirstOrDefault() is { } name
            ? $"There is no velocity under a usual name. Use {hint($"velocityGrid={name}")} if that grid holds it."
            : "There is no velocity. Export it with the density, as 'vel', 'velocity' or 'v'.";

    private string DescribeVelocity(FileSequence source, StoredGrid[] grids)
    {
        string names = string.Concat(grids.Where(grid => grid.Name.Length > 0).Select(grid => $"'{grid.Name}', "));
        bool faces = grids.Length > 0 && (VelocityReader.IsStaggered(grids, layout) || VelocityReader.IsOffset(grids));
        string where = source == files.Density ? "the same files" : source.Pattern;
        return $"Velocity is {names}{(faces ? "staggered" : "centred")}, in {where}.";
    }
}
