namespace Lnst.Nodes;

/// <summary>A frame of a liquid as it came in, with the grid that it is drawn on.</summary>
internal sealed record Liquid(LiquidGrid Grid, PointCloud Points, long[] Ids)
{
    /// <summary>x, y, z interleaved, in world units per second. Null where the source has none.</summary>
    public float[]? Velocity { get; init; }

    /// <summary>Null unless it is styled as a surface.</summary>
    public SurfaceSettings? Surface { get; init; }
}
