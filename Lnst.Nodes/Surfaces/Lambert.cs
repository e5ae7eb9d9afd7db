using Lnst.Nodes.Rendering;

namespace Lnst.Nodes.Surfaces;

/// <summary>
/// A matt surface round a <see cref="ColourField"/>: L = albedo * (irradiance * cosine / pi + openness * ambient).
/// The liquid turns opaque within about a voxel, which gives its outline and its hidden parts a gradient.
/// </summary>
internal sealed class Lambert(float albedo, float sky) : Shading
{
    /// <summary>The part of the reflected light that reaches the surface again, and so fills its shadows.</summary>
    public const float Bounce = 0.2f;

    public override Quantity Extinction(Voxels voxels) => new Ramp(voxels, ColourField.Level - 0.1f, depth: 5);

    public override Quantity Radiance(Voxels voxels, Quantity extinction)
    {
        // Shadows are cast from a little below the surface, or it would shade itself.
        Quantity caster = new Ramp(voxels, ColourField.Level + 0.25f, depth: 2);
        Quantity open = new AmbientOcclusion(voxels);
        Quantity light = voxels.Irradiance(caster, new Normals(voxels), open * (Bounce * albedo));
        return extinction * (light * (albedo / MathF.PI) + open * (albedo * sky));
    }

    internal override bool Suits(Volume volume) => volume.Space.IsSurface;

    /// <summary>An extinction that rises smoothly from 0 to some depth a voxel, over a range of the field.</summary>
    private sealed class Ramp(Voxels voxels, float start, float depth) : Quantity(voxels[Volume.DensityName])
    {
        /// <summary>The field rises by this in a voxel and a half. A steeper ramp would show the voxels.</summary>
        private const float Width = 0.5f;

        private readonly float most = depth / voxels.Volume.CellsToWorld.X.Length();

        protected internal override Evaluation Evaluate(Arguments arguments)
        {
            Tensor t = (arguments[0] - start).mul_(1 / Width).clamp_(0, 1);
            return new Evaluation(
                (t * (-2 * most)).add_(3 * most).mul_(t).mul_(t),
                gradient => [t.addcmul_(t, t, -1).mul_(gradient).mul_(6 * most / Width)]);
        }
    }
}
