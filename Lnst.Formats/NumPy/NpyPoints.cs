namespace Lnst.Formats;

/// <summary>NumPy arrays as particles: positions [N,3] or [N,2], and other arrays of N rows.</summary>
internal static class NpyPoints
{
    private static readonly string[] Names = ["p", "pos", "position", "positions", "points", "x", "xyz", "particles"];

    /// <summary>Null when there are none, or when they only accompany a grid.</summary>
    public static NpyArray? Positions(List<NpyArray> arrays)
    {
        List<NpyArray> lists = arrays.FindAll(array => array.Shape is [_, 2 or 3]);
        bool HasName(NpyArray array) => Names.Contains(array.Name, StringComparer.OrdinalIgnoreCase);
        List<NpyArray> grids = arrays.FindAll(array => NpyGrid.From(array) is not null);
        return grids.Exists(grid => DensityNames.Contains(grid.Name))
            ? null
            : lists.Find(HasName) ?? (grids.Count > 0 ? null : lists.FirstOrDefault());
    }

    public static PointCloud Read(string path)
    {
        List<NpyArray> arrays = NpyArray.List(path);
        NpyArray positions = Positions(arrays) ?? throw new InvalidDataException(
            "it holds no array of positions, shaped [N,3] or [N,2], but "
            + $"{string.Join(", ", arrays.Take(8).Select(array => array.ShapeText))}. "
            + "Save a file for each frame, or if it is a grid, use the smoke graph.");
        int count = Limits.CheckPoints(positions.Shape[0]);
        IEnumerable<PointAttribute> attributes = arrays
            .Where(array => array != positions && array.Shape is [_] or [_, > 0] && array.Shape[0] == count)
            .Select(array => new PointAttribute(
                array.Name, Limits.CheckComponents(array.Shape is [_, var width] ? width : 1), array.ReadAll()));
        return new PointCloud(positions.ReadAll().AsPoints(positions.Shape[1]), [.. attributes]);
    }
}
