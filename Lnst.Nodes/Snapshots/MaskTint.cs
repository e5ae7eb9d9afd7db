using System.Numerics;
using Lnst.Nodes.Operators;
using Lnst.Nodes.Rendering;

namespace Lnst.Nodes;

/// <summary>Tints each pixel by how much of the fluid along its ray may take the style.</summary>
internal sealed class MaskTint(float density) : Shading
{
    private const string Share = "share";

    /// <summary>The fluid counts as this thin, so that a mask deep within it shows too.</summary>
    private const float Thickness = 5;

    private static readonly Vector3 Colour = new(1, 0.5f, 0.12f);

    /// <summary>[1,channels,height,width] pixels that were drawn through a camera, as tinted RGB.</summary>
    public static Tensor Over(Tensor pixels, Particles masked, Shot shot, TensorOperators operators)
    {
        if (masked.All.Freedom is not { } freedom || masked.Count == 0)
            return pixels;
        Volume source = masked.Source;
        Splatter splatter = operators.Splatter(masked.Positions, source.Region);
        Volume volume = source.With([
            VolumeField.Amount(Volume.DensityName, source.Stored.Presence(source.Space)),
            VolumeField.Amount(Share, splatter.Splat(freedom, 1, splatter.Normaliser(1)))]);
        Film film = Film.Whole(shot, (int)pixels.shape[2]);
        var shading = new MaskTint(SmokeShader.Suited(volume, Thickness));
        Tensor layers = new LitPicture(new Voxels(volume, _ => [], operators), shading, film, _ => shot).Value;
        Tensor alpha = layers.narrow(1, 0, 1), share = (layers.narrow(1, 2, 1) / (alpha + 1e-3f)).clamp_(0, 1);

        // Partly by the alpha, so that it shows in shadow too.
        Tensor tinted = (pixels.mean([1], keepdim: true) * 0.8f + alpha * 0.5f)
            * Colour.Column(pixels.device).view(1, 3, 1, 1);
        return pixels + (tinted - pixels) * share;
    }

    public override Quantity Extinction(Voxels voxels) => voxels[Volume.DensityName].Rectified() * density;

    public override Quantity Radiance(Voxels voxels, Quantity extinction) => extinction * voxels[Share];
}
