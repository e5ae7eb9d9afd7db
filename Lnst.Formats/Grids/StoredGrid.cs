namespace Lnst.Formats;

/// <summary>A grid in a file, of which only the header has been read. Indices are the file's own.</summary>
internal abstract class StoredGrid(string path, string name, int components)
{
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

    /// <summary>Reads a scalar grid's positive values, and where they are. Other values become zero.</summary>
    public GridPatches ReadDensity() => InvalidFileException.Guard(Path, LoadDensity);

    /// <summary>Reads the values over a region, and which of them the file stores. The others are zero.</summary>
    public Voxels Read(Region region, Func<int, Memory<float>>? allocate = null) =>
        InvalidFileException.Guard(Path, () => Load(region, allocate));

    public Voxels Read(Box box) => Read(new Region(box));

    /// <summary>Reads what the file stores in a box, and perhaps a little more, without filling the box.</summary>
    public GridPatches ReadPatches(Box box) => InvalidFileException.Guard(Path, () => LoadPatches(box));

    /// <summary>Reads all values, over a region round them.</summary>
    public virtual Voxels ReadAll() => Read(Bounds);

    /// <summary>The bounds of a scalar grid's positive values. A damaged grid has none.</summary>
    public Box Occupied()
    {
        try
        {
            using GridPatches density = ReadDensity();
            return Box.Round(density.Occupied);
        }
        catch (InvalidFileException)
        {
            return default;
        }
    }

    public GridSummary Summarize() => InvalidFileException.Guard(Path, LoadSummary);

    protected abstract GridPatches LoadDensity();

    protected abstract Voxels Load(Region region, Func<int, Memory<float>>? allocate);

    protected abstract GridPatches LoadPatches(Box box);

    protected abstract GridSummary LoadSummary();
}
