namespace Lnst.Formats;

/// <summary>Where a velocity grid's vectors lie.</summary>
public enum VelocityLayout
{
    /// <summary>As the file says. NumPy arrays, which cannot say, are staggered.</summary>
    Auto,

    /// <summary>Each component on the voxel's lower face along its axis.</summary>
    Staggered,

    /// <summary>At the voxel's centre.</summary>
    Centred,
}

/// <summary>What a smoke cache's files may leave unsaid. The defaults detect everything.</summary>
public sealed record SmokeOptions
{
    /// <summary>A folder, file or pattern, for velocity that is kept in other files.</summary>
    public string VelocityPath { get; init; } = "";

    /// <summary>The grid to read as density. "density[1]" is the second of that name.</summary>
    public string DensityGrid { get; init; } = "";

    /// <summary>A vector grid, or what three scalar ones share: "vel" for vel.x, vel.y and vel.z.</summary>
    public string VelocityGrid { get; init; } = "";

    /// <summary>
    /// Scalar grids to read beside the density, or "*" for all. "flame" finds the flame by its usual names, and lets
    /// the density be missing.
    /// </summary>
    public IReadOnlyList<string> Fields { get; init; } = [];

    /// <summary>The index axis that points up.</summary>
    public UpAxis Up { get; init; }

    /// <summary>Where the velocity's vectors lie.</summary>
    public VelocityLayout Layout { get; init; }

    /// <summary>A voxel's size in the world, for files with no transform. Zero means 1.</summary>
    public float CellSize { get; init; }

    /// <summary>Whether to read only the file that is given, and not its sequence.</summary>
    public bool SingleFile { get; init; }

    /// <summary>Words a setting that a note or an error advises, such as "up=z", as the user would give it.</summary>
    public Func<string, string> Hint { get; init; } = setting => setting;
}
