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
            GridFile.List(path));
        Grids = [.. frames.SelectMany(frame => frame.Value)];
        string? flame = FieldChoice.WantsFlame(options) ? GridNames.ChooseFlame(Grids) : null;
        bool picked = options.DensityGrid.Length > 0;
        DensityName = (picked ? options.DensityGrid
                : flame is null ? GridNames.ChooseDensity(Grids)
                : GridNames.ChooseDensityOfFire(Grids))
            ?? throw NoDensity("no grid is clearly the density.");
        List<(int Frame, StoredGrid Grid)> Called(string name) =>
        [
            .. frames.Select(frame => (frame.Frame, Grid: GridNames.FindScalar(frame.Value, name)!))
                .Where(frame => frame.Grid is not null),
        ];
        var (densities, flames) = (Called(DensityName), flame is null ? [] : Called(flame));
        if (densities.Count == 0 && (picked || flames.Count == 0))
            throw NoDensity($"there is no scalar grid '{DensityName}'.");
        ResultName = densities is [var (_, first), ..] ? GridNames.OfResult(first, picked) : DensityName;

        var bounded = ForEach(densities.Concat(flames), (_, grid) => (Grid: grid, grid.Bounds));
        (Anchor, Space, var spaces) = Place(bounded);
        if (FindBodies(spaces) is { Count: > 0 } bodies)
        {
            WithStrays.UnionWith(bounded.Where(each => bodies.ContainsKey(each.Value.Grid)).Select(each => each.Frame));
            (Anchor, Space, spaces) = Place(ForEach(
                bounded, (_, value) => (value.Grid, bodies.GetValueOrDefault(value.Grid, value.Bounds))));
        }
        Box domain = Box.Round(spaces.Select(frame => frame.Space.Extent));
        Domain = domain.IsEmpty ? new Box(default, new Int3(8)) : domain;
        Box reach = Box.Round(spaces.Select(frame => frame.Space.FileToSequence.Cover(frame.Bounds)));
        Reach = reach.IsEmpty ? Domain : reach;
        if (!Domain.Min.IsWithin(2 * Int3.Limit) || !Domain.Max.IsWithin(2 * Int3.Limit))
            throw new InvalidFileException(files.Density.Pattern, "its frames lie too far apart to be one simulation.");

        var anchors = spaces.FindAll(frame => frame.Grid.Name.Equals(Anchor.Name, StringComparison.OrdinalIgnoreCase));
        Up = options.Up == UpAxis.Auto ? DetectUp(anchors.Count > 0 ? anchors : spaces) : options.Up;
        CheckResolutions([.. anchors.Select(frame => frame.Grid.Resolution).Distinct()]);
        NoteDensity(frames.Max(frame => frame.Value.Count(grid => grid.Name == DensityName)), domain.IsEmpty);
        if (anchors.Any(frame => frame.Space.FileToSequence.AsShift() is null))
            notes.Add("The voxels move or change size between frames; all are resampled onto the first frame's grid.");
        notes.AddRange(Damaged.Take(5).Select(frame => $"Frame {frame.Key} cannot be read. {frame.Value.Message}"));
    }

    /// <summary>The grids of all frames.</summary>
    public List<StoredGrid> Grids { get; }

    public string DensityName { get; }

    /// <summary>The name for the density's stylization.</summary>
    public string ResultName { get; }

    /// <summary>The grid whose voxels the sequence takes: the first density with values, or else a flame.</summary>
    public StoredGrid Anchor { get; }

    public SmokeSpace Space { get; }

    public Box Domain { get; }

    public Box Reach { get; }

    public UpAxis Up { get; }

    /// <summary>Whether the frames are Blender's, with or without their cache, or were made from such.</summary>
    public bool IsBlenders => files.Blender is not null || Anchor is VdbGrid { Resolution: not null };

    public SortedDictionary<int, InvalidFileException> Damaged { get; } = [];

    /// <summary>The frames whose strays are left out of the domain.</summary>
    public SortedSet<int> WithStrays { get; } = [];

    /// <summary>Puts the grids into the index space of the first that is not empty.</summary>
    private (StoredGrid Anchor, SmokeSpace Space, List<SurveyedGrid> Grids) Place(
        List<(int Frame, (StoredGrid Grid, Box Bounds) Value)> bounded)
    {
        StoredGrid anchor = bounded.FirstOrDefault(frame => !frame.Value.Bounds.IsEmpty, bounded[0]).Value.Grid;
        Affine reference = anchor.Transform
            ?? Affine.VoxelCentres(new Double3(options.CellSize > 0 ? options.CellSize : 1));
        var space = new SmokeSpace(files.Blender, reference);
        var placed = ForEach(
            bounded, (frame, value) =>
                new SurveyedGrid(value.Grid, value.Bounds, space.Of(frame, value.Grid, value.Bounds)));
        return (anchor, space, placed.ConvertAll(frame => frame.Value));
    }

    /// <summary>See <see cref="StraySearch.Bodies"/>. Files that keep within a stated domain have none.</summary>
    private static Dictionary<StoredGrid, Box> FindBodies(List<SurveyedGrid> grids) =>
        grids.TrueForAll(each => each.Grid is VdbGrid)
        && grids.Exists(each => each.Grid.Resolution is not { } size || !new Box(default, size).Contains(each.Bounds))
            ? StraySearch.Bodies(grids.ConvertAll(each => ((VdbGrid)each.Grid, each.Space.FileToSequence)))
            : [];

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

    private UpAxis DetectUp(List<SurveyedGrid> frames)
    {
        // PhiFlow leaves the direction of gravity to the user, and only its values show where the smoke is.
        IEnumerable<Box> bounds = Anchor is PhiFlowGrid
            ? new[] { frames[0], frames[^1] }.Select(frame => frame.Grid.Occupied())
            : frames.Select(frame => frame.Space.Extent);
        var (up, note) = UpAxisDetection.Detect(this, frames[0].Space.SequenceToWorld, bounds, options.Hint);
        notes.Add(note);
        return up;
    }

    private void CheckResolutions(List<Int3?> resolutions)
    {
        if (files.Blender is not null || Anchor.Resolution is null)
            return;
        if (Anchor is not VdbGrid { Creator: not "Lnst" })
        {
            if (resolutions.Count > 1 && Anchor is DenseGrid)
                notes.Add("The arrays differ in size. They are lined up at their first voxel.");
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
        notes.Add(
            $"Density is {(DensityName.Length > 0 ? $"'{DensityName}'" : "the array")}, in {Domain.Size} voxels.");
        if (namesakes > 1)
            notes.Add($"{namesakes} grids have that name. Use {Choosing($"{DensityName}[1]")} for the second.");
        if (Anchor is VdbGrid { IsLevelSet: true })
            notes.Add("It is a level set, read as fog that fills its inside.");
        if (empty)
            notes.Add("Every frame is empty.");
        if (WithStrays.Count > 0)
        {
            string more = WithStrays.Count > 1 ? $" and {WithStrays.Count - 1} more" : "";
            notes.Add($"Stray voxels lie far from the smoke, in frame {WithStrays.Min}{more}. They are not stylized "
                + "or rendered, and go unchanged into exported VDB files.");
        }
    }

    /// <summary>A frame's density or flame, the bounds of its voxels but for strays, and its place.</summary>
    private sealed record SurveyedGrid(StoredGrid Grid, Box Bounds, FrameSpace Space);
}
