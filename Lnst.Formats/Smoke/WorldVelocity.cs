namespace Lnst.Formats;

/// <summary>Velocity to write with smoke that has no file to copy it from.</summary>
/// <param name="Box">Its voxels, which need not be the density's.</param>
/// <param name="Values">[3][z,y,x]: along the index axes, on the voxels' lower faces, in voxels per frame.</param>
/// <param name="Upscale">How many times finer than the placement's these voxels are.</param>
public sealed record SmokeVelocity(Box Box, ReadOnlyMemory<float> Values, int Upscale = 1)
{
    /// <summary>The voxels of <see cref="Values"/>, where they are not the whole box.</summary>
    public Region? Region { get; init; }
}

/// <summary>
/// Writes velocity as renderers need it, along the world's axes and in its units. The time unit is a frame, since no
/// cache tells its frame rate. The grid states this, so that it is read back without an estimate.
/// </summary>
internal static class WorldVelocity
{
    public const string Name = "velocity";

    private const string UnitKey = "velocity_unit";
    private const string Unit = "world units per frame";

    public static bool IsStated(StoredGrid grid) => grid is VdbGrid vdb && vdb.Metadata.Text(UnitKey) == Unit;

    /// <param name="writer">Gets the grid.</param>
    /// <param name="transform">From the region's indices to the world.</param>
    /// <param name="region">The voxels.</param>
    /// <param name="planes">[3][z,y,x], staggered, along the index axes. They are overwritten.</param>
    /// <param name="scale">The factor from them to voxels per frame.</param>
    /// <param name="half">Whether to store 16 bits.</param>
    public static void Write(
        VdbWriter writer, Affine transform, Region region, Span<float> planes, float scale, bool half)
    {
        Map(planes, transform, scale);
        var metadata = VdbMetadata.ForGrid(Name, "staggered");
        metadata.Set("vector_type", "contravariant relative");
        metadata.Set(UnitKey, Unit);
        writer.Add(metadata, transform, region, planes, half);
    }

    /// <summary>Turns and scales [3][z,y,x] vectors in place.</summary>
    public static void Map(Span<float> planes, Affine transform, float scale)
    {
        int count = planes.Length / 3;
        for (int x = 0, y = count, z = 2 * count; x < count; x++, y++, z++)
        {
            if (planes[x] == 0 && planes[y] == 0 && planes[z] == 0)
                continue;
            Double3 world = transform.Direction(new(planes[x], planes[y], planes[z])) * scale;
            (planes[x], planes[y], planes[z]) = ((float)world.X, (float)world.Y, (float)world.Z);
        }
    }
}
