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

    private SmokeCache(string input, SmokeOptions options)
    {
        var notes = new List<string>();
        files = SmokeFiles.Locate(input, options, notes);
        notes.InsertRange(0, files.Density.Notes());
        survey = new SmokeSurvey(files, options, notes);
        velocity = VelocitySource.Find(files, survey.Grids, options);
        clock = velocity is null ? files.Blender : BlenderCache.Around(velocity.Files);
        layout = options.Layout;
        notes.Add(DescribeVelocity());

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

    /// <summary>What was detected or assumed, for the user.</summary>
    public IReadOnlyList<string> Notes { get; }

    /// <summary>Finds the files and reads their headers.</summary>
    /// <param name="input">A folder, any one file of a sequence, or a pattern with ####, %04d or $F4.</param>
    /// <param name="options">What the files leave unsaid.</param>
    /// <exception cref="InvalidFileException">There is no such sequence, or none of its frames can be read.</exception>
    public static SmokeCache Open(string input, SmokeOptions options) => new(input, options);

    /// <summary>The factor from a frame's velocity to cells per frame, where the files tell.</summary>
    public float? VelocityScale(int frame) => clock?.FrameLength(frame);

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
        return density with { NonFinite = stored.NonFinite };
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

    private IEnumerable<(StoredGrid, Affine?)> OtherGrids(int frame, IReadOnlyList<StoredGrid> own, StoredGrid? density)
    {
        BlenderConfig? config = files.Blender?.Config(frame);
        IEnumerable<StoredGrid> companions = files.Companions.Select(companion => companion.Find(frame))
            .OfType<string>()
            .Where(path => FileContent.Identify(path) is FileFormat.Vdb or FileFormat.UniGrid)
            .SelectMany(StoredGrid.List);
        foreach (StoredGrid grid in own.OfType<VdbGrid>().Concat(companions))
        {
            // The result is called "density" whichever grid it was made from, and must not meet its namesake.
            bool replaced = grid == density || (grid.Name == "density" && density?.Name != "density");
            if (!replaced)
                yield return (grid, config?.IndexToWorld(grid));
        }
    }

    private string DescribeVelocity()
    {
        if (velocity is null)
        {
            return "There is no velocity. Export it with the density (as 'vel', 'velocity' or 'v'), "
                + "or give the files or the grid that hold it.";
        }
        StoredGrid[] grids = velocity.Sample();
        string names = string.Concat(grids.Where(grid => grid.Name.Length > 0).Select(grid => $"'{grid.Name}', "));
        bool faces = grids.Length > 0 && (VelocityReader.IsStaggered(grids, layout) || VelocityReader.IsOffset(grids));
        string where = velocity.Files == files.Density ? "the same files" : velocity.Files.Pattern;
        return $"Velocity is {names}{(faces ? "staggered" : "centred")}, in {where}.";
    }
}
