namespace Lnst.Formats;

/// <summary>How to write a VDB file.</summary>
public sealed record VdbOptions
{
    /// <summary>Whether to store 16-bit floats, for files of about half the size.</summary>
    public bool Half { get; init; }

    /// <summary>Whether to copy the input's other grids, such as velocity and temperature.</summary>
    public bool OtherGrids { get; init; } = true;

    /// <summary>The name of the grid that holds the colour, or a scalar in its place.</summary>
    public string ColourName { get; init; } = "Cd";

    /// <summary>The name of the density's grid. Null is the input's <see cref="SmokeCache.DensityName"/>.</summary>
    public string? DensityName { get; init; }

    /// <summary>A velocity to write as the grid "velocity", in world units per frame.</summary>
    public SmokeVelocity? Velocity { get; init; }

    /// <summary>
    /// The factor to voxels per frame for the velocity of Blender frames that lack their config. Null assumes 24 fps.
    /// </summary>
    public float? VelocityScale { get; init; }

    /// <summary>The value of the grid "blackbody" at a flame's edge: a Blender domain's minimum temperature.</summary>
    public float Ignition { get; init; } = 1.5f;

    /// <summary>Its value where the flame is 1: the domain's maximum temperature.</summary>
    public float MaxTemperature { get; init; } = 3;
}
