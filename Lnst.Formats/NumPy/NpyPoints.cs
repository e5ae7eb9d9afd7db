namespace Lnst.Formats;

/// <summary>NumPy arrays as particles: positions [N,3] or [N,2], and every other array of N rows an attribute.</summary>
internal static class NpyPoints
{
    private static readonly string[] Names = ["p", "pos", "position", "positions", "points", "x", "xyz", "particles"];

    /// <summary>Null when there are none, or when they only accompany a grid.</summary>
    public static NpyArray? Positions(List<NpyArray> arrays)
    {
        List<NpyArray> lists = arrays.FindAll(array => array.Shape is [_, 2 or 3]);
        bool HasName(NpyArray array) => Names.Contains(array.Name, StringComparer.OrdinalIgnoreCase);
        return arrays.Any(array => GridNames.IsDensity(array.Name) && NpyGrid.From(array) is not null)
            ? null
            : lists.Find(HasName) ?? (arrays.Any(array => NpyGrid.From(array) is not null) ? null : lists.FirstOrDefault());
    }

    public static PointCloud Read(string path)
    {
        List<NpyArray> arrays = NpyArray.List(path);
        NpyArray positions = Positions(arrays) ?? throw new InvalidDataException(
            "it holds no array of positions, shaped [N,3] or [N,2]. If it is a grid, use the smoke graph.");
        int count = Limits.CheckPoints(positions.Shape[0]);
        IEnumerable<PointAttribute> attributes = arrays
            .Where(array => array != positions && array.Shape is [_] or [_, > 0] && array.Shape[0] == count)
            .Select(a => new PointAttribute(a.Name, Limits.CheckComponents(a.Shape is [_, var n] ? n : 1), a.ReadAll()));
        return new PointCloud(positions.ReadAll().AsPoints(positions.Shape[1]), [.. attributes]);
    }
}
