namespace Lnst.Formats;

/// <summary>One frame of smoke, cropped to where it is, in the index space that its whole sequence shares.</summary>
public sealed record SmokeFrame
{
    private readonly Region? region;

    /// <summary>The bounds of smoke and flame, grown by 4 voxels and clipped to the domain. Never empty.</summary>
    public required Box Box { get; init; }

    /// <summary>
    /// The voxels of the arrays, whose bounds are the <see cref="Box"/>. It is that one block, except from
    /// <see cref="SmokeCache.ReadSparse"/>.
    /// </summary>
    public Region Region
    {
        get => region?.Bounds == Box ? region : new Region(Box);
        init => region = value;
    }

    /// <summary>[z,y,x] over the region. Finite and not negative, but it may be far above 1.</summary>
    public required Memory<float> Density { get; init; }

    /// <summary>The <see cref="SmokeOptions.Fields"/> that the cache has, each [z,y,x] over the region.</summary>
    public IReadOnlyList<SmokeField> Fields { get; init; } = [];

    /// <summary>
    /// [3][z,y,x] over the region: components along the index axes, on the voxels' lower faces, finite, in stored
    /// units up to one common factor. Null if not asked for, or if this frame has none.
    /// </summary>
    public Memory<float>? Velocity { get; init; }

    /// <summary>The voxels whose velocity the file stores; elsewhere it is zero. Null if that is all.</summary>
    public bool[]? VelocityKnown { get; init; }

    /// <summary>What the writers need to put a result back.</summary>
    public required Placement Placement { get; init; }

    /// <summary>What was wrong with the frame and has been worked around.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];
}
