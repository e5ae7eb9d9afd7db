namespace Lnst.Nodes.Rendering;

/// <summary>
/// Sets the exposure and the mask from the unstylized fluid, and composes the views of the stylized one.
/// </summary>
internal static class PaperImage
{
    /// <summary>The brightness of the brightest unstylized smoke, which leaves room for highlights.</summary>
    private const float Peak = 0.7f;

    /// <summary>The optical depth of thick smoke along the domain's longest side.</summary>
    private const float SmokeDepth = 3;

    /// <summary>Fluid this bright counts wholly as the subject.</summary>
    private const float Solid = 0.1f;

    public static (Image Image, Exposure Exposure) Compose(
        Volume volume, PaperViews views, bool liquid, float opacity, Exposure? previous)
    {
        FieldSet fluid = volume.Stored;
        float extinction = liquid ? 0 : SmokeDepth * opacity / volume.Space.Extent / volume.Space.DensityUnit;
        Tensor plain = views.Of(Quantity.Of(fluid.Plain), null, new Glow(extinction, 1)).Value;
        Tensor level = liquid ? plain.square().Total() / plain.Total().clamp_min(1e-12f) : plain.max();
        var exposure = Exposure.Following(previous, level.item<float>());
        float scale = exposure.Level > 0 ? 1 / exposure.Level : 0;
        PaperShading shading = liquid ? new Absorption(opacity * scale) : new Glow(extinction, Peak * scale);

        Quantity pixels = views.Of(fluid.Density, fluid.Tint?.Values, shading);
        if (fluid.Tint is null)
            return (new Image(pixels, 1, views.Judged((plain * (Peak * scale / Solid)).clamp_(0, 1))), exposure);

        // Where a painted fluid fades into the background, its colours are not to be trusted.
        Tensor cover = shading.Cover(plain);
        return (new Image(pixels, fluid.Tint.Channels, views.Judged(cover.pow(4))) { Cover = cover }, exposure);
    }
}
