namespace Lnst.Formats;

/// <summary>The files and grids that hold a smoke cache's velocity.</summary>
internal sealed class VelocitySource(FileSequence files, SmokeOptions options, bool dedicated, bool lone)
{
    public FileSequence Files { get; } = files;

    /// <summary>Null when the cache has no velocity and the user named none.</summary>
    public static VelocitySource? Find(SmokeFiles smoke, IReadOnlyList<StoredGrid> grids, SmokeOptions options)
    {
        VelocitySource Source(FileSequence files) =>
            new(files, options, files != smoke.Density, files.Frames.Count == 1 && smoke.Density.Frames.Count == 1);

        if (options.VelocityPath.Length > 0)
        {
            VelocitySource given = Source(SmokeFiles.LocateVelocity(options.VelocityPath));
            if (!smoke.Density.Frames.Any(frame => given.File(frame) is not null))
            {
                throw new InvalidFileException(
                    given.Files.Pattern,
                    $"its frames, {given.Files.Frames[0]} to {given.Files.Frames[^1]}, include none of the density's.");
            }
            return given.Sample().Length > 0
                ? given
                : throw Lacking(given.Files, GridFile.List(given.Files.Files[^1]));
        }
        if (GridNames.FindVelocity(grids, options.VelocityGrid, anyVector: false).Length > 0)
            return Source(smoke.Density);
        return smoke.VelocityCandidates().Select(Source)
                .FirstOrDefault(one => smoke.Density.Frames.Any(f => one.File(f) != null) && one.Sample().Length > 0)
            ?? (options.VelocityGrid.Length == 0 ? null : throw Lacking(smoke.Density, grids));

        InvalidFileException Lacking(FileSequence files, IReadOnlyList<StoredGrid> held) => new(
            files.Pattern,
            $"there is no velocity grid{(options.VelocityGrid.Length > 0 ? $" '{options.VelocityGrid}'" : "")}. "
            + GridNames.List(held));
    }

    /// <summary>Two single files belong together whatever their numbers.</summary>
    public string? File(int frame) => lone ? Files.Files[0] : Files.Find(frame);

    /// <summary>One vector grid or one scalar grid for each axis; none if the frame has no velocity.</summary>
    public StoredGrid[] Grids(int frame) => File(frame) is { } path ? Grids(path) : [];

    /// <summary>The grids of some frame that has them.</summary>
    public StoredGrid[] Sample()
    {
        foreach (string path in FluidInput.Samples(Files))
        {
            try
            {
                if (Grids(path) is [_, ..] grids)
                    return grids;
            }
            catch (InvalidFileException)
            {
                // Reported when that frame is read.
            }
        }
        return [];
    }

    private StoredGrid[] Grids(string path) =>
        GridNames.FindVelocity(GridFile.List(path), options.VelocityGrid, dedicated);
}
