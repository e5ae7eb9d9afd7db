namespace Lnst.Formats;

/// <summary>What the headers of all of a sequence's frames say together. A damaged frame does not stop it.</summary>
internal sealed class SmokeSurvey
{
    private readonly SmokeFiles files;
    private readonly SmokeOptions options;
    private readonly List<string> notes;

    public SmokeSurvey(SmokeFiles files, SmokeOptions options, List<string> notes)
    {
        (this.files, this.options, this.notes) = (files, options, notes);
        var frames = ForEach(files.Density.Frames.Select(frame => (frame, files.Density[frame])), (_, path) =>
            StoredGrid.List(path));
        Grids = [.. frames.SelectMany(frame => frame.Value)];
        DensityName = (options.DensityGrid.Length > 0 ? options.DensityGrid : GridNames.ChooseDensity(Grids))
            ?? throw NoDensity("no grid is clearly the density.");
        var densities = frames.Select(frame => (frame.Frame, Grid: GridNames.FindScalar(frame.Value, DensityName)!))
            .Where(frame => frame.Grid is not null).ToList();
        if (densities.Count == 0)
            throw NoDensity($"there is no scalar grid '{DensityName}'.");

        var bounded = ForEach(densities, (_, grid) => (Grid: grid, grid.Bounds));
        Density = bounded.FirstOrDefault(frame => !frame.Value.Bounds.IsEmpty, bounded[0]).Value.Grid;
        Affine reference = Density.Transform ?? Affine.Cells(new Double3(options.CellSize > 0 ? options.CellSize : 1));
        Space = new SmokeSpace(files.Blender, reference);
        var spaces = ForEach(bounded, (frame, value) => Space.Of(frame, value.Grid));
        Box domain = spaces.Aggregate(default(Box), (all, frame) => all.Union(frame.Value.Extent));
        Domain = domain.IsEmpty ? new Box(default, new Int3(8)) : domain;
        if (!Domain.Min.IsWithin(2 * Limits.Coordinate) || !Domain.Max.IsWithin(2 * Limits.Coordinate))
            throw new InvalidFileException(files.Density.Pattern, "its frames lie too far apart to be one simulation.");
        Up = options.Up == UpAxis.Auto
            ? DetectUp(spaces.ConvertAll(frame => frame.Value), bounded.ConvertAll(frame => frame.Value.Grid))
            : options.Up;

        CheckResolutions([.. bounded.Select(frame => frame.Value.Grid.Resolution).Distinct()]);
        NoteDensity(frames.Max(frame => frame.Value.Count(grid => grid.Name == DensityName)), domain.IsEmpty);
        if (spaces.Any(frame => frame.Value.FileToSequence.AsShift() is null))
            notes.Add("The voxels move or change size between frames; all are resampled onto the first frame's grid.");
        notes.AddRange(Damaged.Take(5).Select(frame => $"Frame {frame.Key} cannot be read. {frame.Value.Message}"));
    }

    /// <summary>The grids of all frames.</summary>
    public List<StoredGrid> Grids { get; }

    public string DensityName { get; }

    /// <summary>The density of the first frame that has any.</summary>
    public StoredGrid Density { get; }

    public SmokeSpace Space { get; }

    public Box Domain { get; }

    public UpAxis Up { get; }

    /// <summary>Whether the frames are Blender's, with or without their cache, or were made from such.</summary>
    public bool IsBlenders => files.Blender is not null || Density is VdbGrid { Resolution: not null };

    public SortedDictionary<int, InvalidFileException> Damaged { get; } = [];

    private List<(int Frame, TResult Value)> ForEach<T, TResult>(
        IEnumerable<(int Frame, T Value)> frames, Func<int, T, TResult> read)
    {
        var results = new List<(int, TResult)>();
        foreach (var (frame, value) in frames)
        {
            try
            {
                results.Add((frame, read(frame, value)));
            }
            catch (InvalidFileException error)
            {
                Damaged[frame] = error;
            }
        }
        return results.Count > 0 ? results : throw Damaged.Values.First();
    }

    private string Choosing(string grid) => options.Hint($"densityGrid={grid}");

    private InvalidFileException NoDensity(string cause) => new(
        files.Density.Pattern,
        $"{cause} {GridNames.List(Grids)}"
        + (GridNames.Scalars(Grids).FirstOrDefault() is { } name ? $" Use {Choosing(name)} to stylize that one." : ""));

    private UpAxis DetectUp(List<FrameSpace> frames, List<StoredGrid> densities)
    {
        // PhiFlow leaves the direction of gravity to the user, and only its values show where the smoke is.
        IEnumerable<Box> bounds = Density is PhiFlowGrid
            ? new[] { densities[0], densities[^1] }.Select(grid => grid.Occupied())
            : frames.Select(frame => frame.Extent);
        var (up, note) = SmokeUp.Detect(this, frames[0].SequenceToWorld, bounds, options.Hint);
        notes.Add(note);
        return up;
    }

    private void CheckResolutions(List<Int3?> resolutions)
    {
        if (files.Blender is not null || Density.Resolution is null)
            return;
        if (Density is not VdbGrid { Creator: not "Lnst" })
        {
            if (resolutions.Count > 1 && Density is DenseGrid)
                notes.Add("The arrays differ in size. They are lined up at their first cell.");
        }
        else if (resolutions.Count > 1)
        {
            throw new InvalidFileException(
                files.Density.Pattern,
                "these are frames of an adaptive Blender domain, which only the cache's config folder can place. "
                + "Keep them in a folder called data, with config beside it.");
        }
        else
        {
            notes.Add(BlenderCache.NoConfig);
        }
    }

    private void NoteDensity(int namesakes, bool empty)
    {
        notes.Add($"Density is {(DensityName.Length > 0 ? $"'{DensityName}'" : "the array")}, in {Domain.Size} cells.");
        if (namesakes > 1)
            notes.Add($"{namesakes} grids have that name. Use {Choosing($"{DensityName}[1]")} for the second.");
        if (Density is VdbGrid { IsLevelSet: true })
            notes.Add("It is a level set, read as fog that fills its inside.");
        if (empty)
            notes.Add("Every frame is empty.");
    }
}
