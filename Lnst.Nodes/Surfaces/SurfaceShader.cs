using Lnst.Nodes.Rendering;

namespace Lnst.Nodes.Surfaces;

/// <summary>
/// A matt, opaque material with shadows for a Liquid Surface, like Blender's Diffuse BSDF. Give it the values of your
/// own material.
/// </summary>
[Node("surface-shader", "Rendering", Lane = Lane.Io)]
internal sealed class SurfaceShader : FrameNode<Shading>
{
    internal const float UsualAlbedo = 0.7f;
    internal const float UsualSky = 0.1f;

    /// <summary>The strength of a sun that does not burn this material out.</summary>
    internal const float UsualSun = 3;

    /// <summary>The material's Color, as a grey.</summary>
    [Parameter(Min = 0, Max = 1)]
    public float Albedo { get; init; } = UsualAlbedo;

    /// <summary>The world's colour times its strength, as a grey: the light that comes from all round.</summary>
    [Parameter(Min = 0, Max = 1000)]
    public float Sky { get; init; } = UsualSky;

    /// <inheritdoc/>
    protected override Shading Process(Frame frame) => new Lambert(Albedo, Sky);
}
