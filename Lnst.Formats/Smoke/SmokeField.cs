namespace Lnst.Formats;

/// <summary>A grid beside the density, over the same voxels.</summary>
/// <param name="Name">The grid's name. It takes the place of an input's grid of that name.</param>
/// <param name="Values">[z,y,x], or [3][z,y,x] for a colour.</param>
/// <param name="IsAmount">
/// True for a fog volume of its own, such as flame. Otherwise it is written only where there is density.
/// </param>
public sealed record SmokeField(string Name, ReadOnlyMemory<float> Values, bool IsAmount)
{
    /// <summary>The name that a cache's flame is read under, whatever its program calls it.</summary>
    public const string Flame = "flame";
}
