namespace Lnst.Nodes;

/// <summary>What holds for every frame of a fluid. Coordinates are in voxels: voxel i spans i to i + 1.</summary>
/// <param name="Domain">The voxels that the fluid can reach. Views are framed on it.</param>
/// <param name="Up">The index axis that points up.</param>
/// <param name="DensityUnit">The density of thick smoke, which thresholds and opacity are relative to.</param>
public sealed record Space(Box Domain, UpAxis Up, float DensityUnit)
{
    /// <summary>A motif is about a tenth of the span, so one and a half of them then fit across a thin fluid.</summary>
    private const float SpanOverThickness = 7;

    /// <summary>In full-size voxels. With fewer along the span, a motif would be too few of them wide.</summary>
    private const float LeastSpan = 150;

    /// <summary>Whether the density is a liquid's, which is 1 at rest.</summary>
    public bool IsLiquid { get; init; }

    /// <summary>Whether the density is a field that stands for a liquid's surface.</summary>
    internal bool IsSurface { get; init; }

    /// <summary>The world's up axis, where the fluid has been turned and so no longer tells it.</summary>
    internal UpAxis? WorldUp { get; init; }

    /// <summary>Whether the fluid has been taken from the place in the world that its source gave it.</summary>
    internal bool IsMoved => WorldUp is not null;

    /// <summary>How many of these voxels span one of the input's.</summary>
    public int Refinement { get; init; } = 1;

    /// <summary>How many times as wide these voxels are as those that will be written: 1, 2 or 4.</summary>
    public int Coarsening { get; init; } = 1;

    /// <summary>Whether the fluid is a single layer of voxels in z.</summary>
    public bool IsFlat => Domain.Size.Z == 1;

    /// <summary>The domain's longest side, in voxels.</summary>
    public int Extent => Math.Max(Domain.Size.X, Math.Max(Domain.Size.Y, Domain.Size.Z));

    /// <summary>How wide the fluid looks, in voxels. It is infinite where it has not been measured.</summary>
    internal float Thickness { get; init; } = float.PositiveInfinity;

    /// <summary>The length that a pattern is sized by: the extent, or less for a fluid as thin as a trail.</summary>
    internal float Span => MathF.Min(Extent, MathF.Max(SpanOverThickness * Thickness, LeastSpan / Coarsening));

    /// <summary>How much larger a thin fluid must be drawn to show a pattern. It is 1 for any other.</summary>
    internal float Magnification => Extent / Span;
}
