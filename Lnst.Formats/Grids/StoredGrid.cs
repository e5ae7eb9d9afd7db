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

    /// <summary>Whether vectors lie on the voxels' lower faces.</summary>
    public bool IsStaggered { get; init; }

    /// <summary>Whether the transform alone places the grid, and vectors are not in a solver's voxels.</summary>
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

    /// <summary>Reads a scalar grid's positive values, and where they are. Other values become zero.</summary>
    public Patches ReadDensity() => InvalidFileException.Guard(Path, LoadDensity);

    /// <summary>Reads the values over a region, and which of them the file stores. The others are zero.</summary>
    public Voxels Read(Region region, Func<int, Memory<float>>? allocate = null) =>
        InvalidFileException.Guard(Path, () => Load(region, allocate));

    public Voxels Read(Box box) => Read(new Region(box));

    /// <summary>Reads what the file stores in a box, and perhaps a little more, without filling the box.</summary>
    public Patches ReadPatches(Box box) => InvalidFileException.Guard(Path, () => LoadPatches(box));

    /// <summary>Reads all values, over a region round them.</summary>
    public virtual Voxels ReadAll() => Read(Bounds);

    /// <summary>The bounds of a scalar grid's positive values. A damaged grid has none.</summary>
    public Box Occupied()
    {
        try
        {
            using Patches density = ReadDensity();
            return Box.Round(density.Occupied);
        }
        catch (InvalidFileException)
        {
            return default;
        }
    }

    public GridSummary Summarize() => InvalidFileException.Guard(Path, LoadSummary);

    protected abstract Patches LoadDensity();

    protected abstract Voxels Load(Region region, Func<int, Memory<float>>? allocate);

    protected abstract Patches LoadPatches(Box box);

    protected abstract GridSummary LoadSummary();
}
