namespace Lnst.Formats;

/// <summary>A sequence of smoke frames on disk. Every member is safe to call from several threads.</summary>
public sealed class SmokeCache
{
    private readonly SmokeFiles files;
    private readonly SmokeSurvey survey;
    private readonly VelocitySource? velocity;
    private readonly BlenderCache? clock;
    private readonly VelocityLayout layout;
    private readonly float? statedScale;
    private readonly List<FieldChoice> fields;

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

        var warnings = new List<string>();
        fields = options.Fields.Count == 0 ? [] : FieldChoice.Among(
            [.. survey.Grids, .. new[] { files.Density.Frames[0], files.Density.Frames[^1] }
                .SelectMany(frame => GridSearch.GridsOf(files, frame))],
            survey.DensityName, options, warnings);
        FieldNames = fields.ToDictionary(field => field.Name, field => GridNames.InVdb(field.Grid));
        notes.AddRange(fields.Select(field => $"The field {field.Name} is '{field.Grid.Name}'."));
        Warnings = warnings;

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
    /// <remarks>That union leaves out strays: a few voxels far from all the others.</remarks>
    public Box Domain => survey.Domain;

    /// <summary>The union of the frames' bounds, without strays. It is the domain if all are empty.</summary>
    public Box Reach => survey.Reach;

    /// <summary>The index axis that points up. Never Auto.</summary>
    public UpAxis Up => survey.Up;

    /// <summary>Whether any frame has velocity.</summary>
    public bool HasVelocity => velocity is not null;

    /// <summary>What the velocity may be in where <see cref="VelocityScale"/> is null, the likeliest first.</summary>
    public IReadOnlyList<VelocityUnit> VelocityUnits { get; }

    /// <summary>The name that the grid which is read as the density has in a result.</summary>
    public string DensityName => survey.ResultName;

    /// <summary>By the name of each of a frame's fields, the name that it has in a result.</summary>
    public IReadOnlyDictionary<string, string> FieldNames { get; }

    /// <summary>What was asked for but is not there.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>What was detected or assumed, for the user.</summary>
    public IReadOnlyList<string> Notes { get; }

    /// <summary>Finds the files and reads their headers.</summary>
    /// <param name="input">A folder, any one file of a sequence, or a pattern with ####, %04d or $F4.</param>
    /// <param name="options">What the files leave unsaid.</param>
    /// <exception cref="InvalidFileException">There is no such sequence, or none of its frames can be read.</exception>
    public static SmokeCache Open(string input, SmokeOptions options) => new(input, options);

    /// <summary>The factor from a frame's velocity to voxels per frame, where the files tell.</summary>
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

    /// <summary>Reads one frame as one dense block.</summary>
    /// <param name="frame">Its number.</param>
    /// <param name="withVelocity">Whether to read the velocity too.</param>
    /// <param name="allocate">Gives so many zeros, for a caller who wants the grids in memory of its own.</param>
    /// <exception cref="InvalidFileException">The frame is missing, damaged or too large.</exception>
    public SmokeFrame Read(int frame, bool withVelocity = true, Func<int, Memory<float>>? allocate = null) =>
        ReadFrame(frame, withVelocity, allocate, dense: true);

    /// <summary>
    /// Reads one frame over a <see cref="SmokeFrame.Region"/> round its smoke and flame. For a VDB, time and memory
    /// follow the stored voxels and not their bounds.
    /// </summary>
    /// <inheritdoc cref="Read"/>
    public SmokeFrame ReadSparse(int frame, bool withVelocity = true, Func<int, Memory<float>>? allocate = null) =>
        ReadFrame(frame, withVelocity, allocate, dense: false);

    private SmokeFrame ReadFrame(int frame, bool withVelocity, Func<int, Memory<float>>? allocate, bool dense)
    {
        Check(frame);
        string path = files.Density[frame];
        IReadOnlyList<StoredGrid> grids = GridFile.List(path);
        StoredGrid? grid = GridNames.FindScalar(grids, survey.DensityName);
        FrameSpace space = grid is null ? survey.Space.Reference : survey.Space.Of(frame, grid, grid.Bounds);
        var warnings = new List<string>();
        List<StoredGrid> all = [.. grids, .. fields.Count > 0 ? files.CompanionGrids(frame) : []];
        var wanted = fields.ConvertAll(field => (field.Name, Grid: GridNames.FindScalar(all, field.Grid.Name)));
        if (grid is null && !wanted.Exists(field => field is (SmokeField.Flame, not null)))
            warnings.Add($"{path} has no grid '{survey.DensityName}', so the frame is empty");
        var reader = new ScalarReader(Domain, space, grid ?? survey.Anchor, warnings, allocate)
        {
            Dense = dense,
            HasStrays = survey.WithStrays.Contains(frame),
        };
        var (density, amounts, strays) = reader.Read(grid, wanted);

        Voxels? flow = withVelocity
            ? ReadVelocity(frame, grid ?? survey.Anchor, space, density.Region, warnings, allocate)
            : null;
        Int3? origin = space.FileToSequence.AsShift();
        return new SmokeFrame
        {
            Box = density.Box,
            Region = density.Region,
            Density = density.Memory,
            Fields = amounts,
            Velocity = flow?.Memory,
            VelocityKnown = flow?.Known,
            Warnings = warnings,
            Placement = new Placement(Domain, space.SequenceToWorld)
            {
                FileOrigin = origin ?? default,
                Resolution = origin is null || (files.Blender is null && grid is not VdbGrid) ? null : grid?.Resolution,
                Shape = (grid as DenseGrid)?.Shape,
                OtherGrids = OtherGrids(frame, grids, grid),
                Strays = strays.Renamed(FieldNames),
                DensityNames = (grid?.Name ?? DensityName, DensityName),
                Up = Up,
                FrameLength = files.Blender?.FrameLength(frame),
                IsForeign = !survey.IsBlenders,
            },
        };
    }

    private Voxels? ReadVelocity(
        int frame, StoredGrid density, FrameSpace space, Region region, List<string> warnings,
        Func<int, Memory<float>>? allocate)
    {
        if (velocity?.Grids(frame) is not { } grids)
            return null;
        if (grids.Length == 0)
        {
            warnings.Add($"{velocity.Files.Pattern} has no velocity for this frame");
            return null;
        }
        Voxels flow = new VelocityReader(grids, density, space, layout).Read(region, Domain.Size.Z == 1, allocate);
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
