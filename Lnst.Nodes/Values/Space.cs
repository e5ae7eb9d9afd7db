namespace Lnst.Nodes;

/// <summary>What holds for every frame of a fluid. Coordinates are in cells: cell i spans i to i + 1.</summary>
/// <param name="Domain">The cells that the fluid can reach. Views are framed on it.</param>
/// <param name="Up">The index axis that points up.</param>
/// <param name="DensityUnit">The density of thick smoke, which thresholds and opacity are relative to.</param>
public sealed record Space(Box Domain, UpAxis Up, float DensityUnit)
{
    /// <summary>Whether the density is a liquid's, which is 1 at rest.</summary>
    public bool IsLiquid { get; init; }

    /// <summary>Whether the density is a field that stands for a liquid's surface.</summary>
    internal bool IsSurface { get; init; }

    /// <summary>How many of these cells span one of the input's.</summary>
    public int Refinement { get; init; } = 1;

    /// <summary>2 where a draft has made these cells twice as wide as those that will be written.</summary>
    public int Coarsening { get; init; } = 1;

    /// <summary>Whether the fluid is a single layer of cells in z.</summary>
    public bool IsFlat => Domain.Size.Z == 1;

    /// <summary>The domain's longest side, in cells.</summary>
    public int Extent => Math.Max(Domain.Size.X, Math.Max(Domain.Size.Y, Domain.Size.Z));
}
