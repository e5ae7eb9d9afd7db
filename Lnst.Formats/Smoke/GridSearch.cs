namespace Lnst.Formats;

/// <summary>Looks through a cache for a grid that is not empty, reading as few values as it can.</summary>
internal static class GridSearch
{
    /// <summary>An empty VDB grid costs nothing to read. An empty array does, so only so many are.</summary>
    private const int DenseFrames = 12;

    /// <summary>The name of such a grid, or null.</summary>
    /// <param name="files">The cache.</param>
    /// <param name="candidates">Picks names among the grids of all frames, the best first.</param>
    public static string? FirstFilled(SmokeFiles files, Func<IReadOnlyList<StoredGrid>, IEnumerable<string>> candidates)
    {
        IList<int> frames = files.Density.Frames;
        int stride = FluidInput.Format(files.Density) == FileFormat.Vdb ? 1 : frames.Count / DenseFrames + 1;
        List<StoredGrid> grids =
            [.. frames.Reverse().Where((_, index) => index % stride == 0).SelectMany(frame => GridsOf(files, frame))];
        return candidates(grids).FirstOrDefault(name =>
            grids.Exists(grid => grid.Name == name && grid.Components == 1 && !grid.Occupied().IsEmpty));
    }

    /// <summary>A frame's grids in all its files. None if one of those is damaged.</summary>
    public static List<StoredGrid> GridsOf(SmokeFiles files, int frame)
    {
        try
        {
            return [.. GridFile.List(files.Density[frame]).Concat(files.CompanionGrids(frame))];
        }
        catch (InvalidFileException)
        {
            // Reported when that frame is read.
            return [];
        }
    }
}
