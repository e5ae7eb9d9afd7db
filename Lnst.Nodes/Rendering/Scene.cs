namespace Lnst.Nodes.Rendering;

/// <summary>One frame's camera and lights, in the fluid's world.</summary>
/// <param name="Camera">The camera.</param>
/// <param name="Lights">The lights.</param>
public sealed record Scene(Shot Camera, IReadOnlyList<Light> Lights);
