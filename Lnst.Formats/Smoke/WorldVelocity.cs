namespace Lnst.Formats;

/// <summary>Velocity to write with smoke that has no file to copy it from.</summary>
/// <param name="Box">Its cells, which need not be the density's.</param>
/// <param name="Values">[3][z,y,x]: along the index axes, on the cells' lower faces, in cells per frame.</param>
/// <param name="Upscale">How many times finer than the placement's these cells are.</param>
public sealed record SmokeVelocity(Box Box, ReadOnlyMemory<float> Values, int Upscale = 1)
{
    /// <summary>The cells of <see cref="Values"/>, where they are not the whole box.</summary>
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
    /// <param name="region">The cells.</param>
    /// <param name="planes">[3][z,y,x], staggered, along the index axes. They are overwritten.</param>
    /// <param name="scale">The factor from them to cells per frame.</param>
    /// <param name="half">Whether to store 16 bits.</param>
    public static void Write(
        VdbWriter writer, Affine transform, Region region, Span<float> planes, float scale, bool half)
    {
        int count = planes.Length / 3;
        for (int x = 0, y = count, z = 2 * count; x < count; x++, y++, z++)
        {
            if (planes[x] == 0 && planes[y] == 0 && planes[z] == 0)
                continue;
            Double3 world = transform.Direction(new(planes[x], planes[y], planes[z])) * scale;
            (planes[x], planes[y], planes[z]) = ((float)world.X, (float)world.Y, (float)world.Z);
        }

        var metadata = VdbMetadata.ForGrid(Name, "staggered");
        metadata.Set("vector_type", "contravariant relative");
        metadata.Set(UnitKey, Unit);
        writer.Add(metadata, transform, region, planes, half);
    }
}
