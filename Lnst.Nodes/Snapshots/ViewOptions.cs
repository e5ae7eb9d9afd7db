using Lnst.Nodes.Rendering;

namespace Lnst.Nodes;

/// <summary>How <see cref="Snapshot.View"/> looks at a fluid.</summary>
public sealed class ViewOptions
{
    /// <summary>Degrees round the up axis.</summary>
    public float Azimuth { get; init; }

    /// <summary>Degrees above the horizon.</summary>
    public float Elevation { get; init; }

    /// <summary>Pixels along the domain's longest side, or along a square of a camera's picture's area.</summary>
    public int Size { get; init; } = 480;

    /// <summary>Whether to leave the stylization out.</summary>
    public bool Plain { get; init; }

    /// <summary>The shot's camera.</summary>
    public Shot? Camera { get; init; }

    /// <summary>Whether to look through that camera, if there is one, and not from the angles.</summary>
    public bool ThroughCamera { get; init; }

    /// <summary>The lights. With none, a fluid that needs light gets a sun that turns with the view.</summary>
    public IReadOnlyList<Light> Lights { get; init; } = [];

    /// <summary>The material. One that was made for another kind of fluid is not used.</summary>
    public Shading? Shading { get; init; }

    /// <summary>Particles that have passed a mask. The picture is tinted where they take the style.</summary>
    public Particles? Masked { get; init; }
}
