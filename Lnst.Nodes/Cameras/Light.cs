using System.Numerics;

namespace Lnst.Nodes.Rendering;

/// <summary>How a light's rays spread.</summary>
public enum LightKind
{
    /// <summary>Parallel, from far away.</summary>
    Sun,

    /// <summary>From a point, in all directions.</summary>
    Point,

    /// <summary>From a point, within a cone.</summary>
    Spot,
}

/// <summary>A light in the world.</summary>
/// <param name="Kind">How its rays spread.</param>
/// <param name="Position">Where it is. A sun has no position.</param>
/// <param name="Direction">The unit vector along which it shines. A point light has none.</param>
/// <param name="Irradiance">
/// Linear RGB, on a surface that faces it: anywhere for a sun, and one world unit away for the others. The unit is that
/// of a sun's strength in Blender.
/// </param>
public sealed record Light(LightKind Kind, Vector3 Position, Vector3 Direction, Vector3 Irradiance)
{
    /// <summary>A spot's degrees from its axis, within which it has its full strength.</summary>
    public float InnerAngle { get; init; }

    /// <summary>A spot's degrees from its axis, beyond which it is dark.</summary>
    public float OuterAngle { get; init; } = 45;
}
