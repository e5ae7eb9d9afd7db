namespace Lnst.Formats;

/// <summary>A grid in a file, of which only the header has been read. Indices are the file's own.</summary>
internal abstract class StoredGrid(string path, string name, int components)
{
    public const string HoudiniVolumes = "For smoke, add a Convert VDB node and save the frames as .vdb.";

    public string Path { get; } = path;

    public string Name { get; } = name;

    /// <summary>Zero for a grid that holds no numbers, such as one of points.</summary>
    public int Components { get; } = components;

    /// <summary>From an index to its voxel's centre in the world. Null for plain arrays.</summary>
    public Affine? Transform { get; init; }

    /// <summary>The size of the simulation's array, where the file tells.</summary>
    public Int3? Resolution { get; init; }

    /// <summary>Whether vectors lie on the cells' lower faces.</summary>
    public bool IsStaggered { get; init; }

    /// <summary>Whether the transform alone places the grid, and vectors are not in a solver's cells.</summary>
    public virtual bool InWorldUnits => false;

    /// <summary>A box that holds all the values, found without reading them.</summary>
    public abstract Box Bounds { get; }

    /// <summary>The grids of a file of any volume format.</summary>
    public static IReadOnlyList<StoredGrid> List(string path) => FileContent.Identify(path) switch
    {
        FileFormat.Vdb => VdbFile.Read(path).Grids,
        FileFormat.Npy or FileFormat.Npz => NpyGrid.In(path),
        FileFormat.UniGrid => [UniGrid.Open(path)],
        FileFormat.BinaryJsonGeo or FileFormat.TextJsonGeo or FileFormat.ClassicBgeo or FileFormat.ClassicGeo =>
            throw new InvalidFileException(path, "Houdini geometry is read as particles only. " + HoudiniVolumes),
        FileFormat.Unknown => throw new InvalidFileException(
            path, "it is damaged, or not a volume in a known format (OpenVDB, NumPy, Mantaflow .uni)."),
        FileFormat.Image => throw new InvalidFileException(path, "it is an image, not a volume."),
        _ => throw new InvalidFileException(path, "it holds particles, not a volume. Use the liquid graph."),
    };

    /// <summary>
    /// Reads a scalar grid over the box that <paramref name="crop"/> makes of its positive values' bounds. Other values
    /// become zero.
    /// </summary>
    public Voxels ReadDensity(Func<Box, Box> crop, Func<int, Memory<float>>? allocate = null) =>
        InvalidFileException.Guard(Path, () => LoadDensity(crop, allocate));

    /// <summary>Reads a box of values, and which of them the file stores. The others are zero.</summary>
    public Voxels Read(Box box, Func<int, Memory<float>>? allocate = null) =>
        InvalidFileException.Guard(Path, () => Load(box, allocate));

    /// <summary>The bounds of a scalar grid's positive values. A damaged grid has none.</summary>
    public Box Occupied()
    {
        Box found = default;
        try
        {
            ReadDensity(occupied => (found = occupied) with { Size = default });
        }
        catch (InvalidFileException)
        {
            return default;
        }
        return found;
    }

    public GridSummary Summarize() => InvalidFileException.Guard(Path, LoadSummary);

    protected abstract Voxels LoadDensity(Func<Box, Box> crop, Func<int, Memory<float>>? allocate);

    protected abstract Voxels Load(Box box, Func<int, Memory<float>>? allocate);

    protected abstract GridSummary LoadSummary();
}
