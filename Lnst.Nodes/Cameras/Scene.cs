using System.Numerics;

namespace Lnst.Nodes.Rendering;

/// <summary>One frame's camera and lights, in the fluid's world.</summary>
/// <param name="Camera">The camera.</param>
/// <param name="Lights">The lights.</param>
/// <param name="Up">The unit vector that points up in that world.</param>
public sealed record Scene(Shot Camera, IReadOnlyList<Light> Lights, Vector3 Up)
{
    /// <summary>The camera. It always has its <see cref="Shot.Up"/>.</summary>
    public Shot Camera { get; } = Camera with { Up = Camera.Up ?? Up };
}
