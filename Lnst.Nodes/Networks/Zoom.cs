namespace Lnst.Nodes.Networks;

/// <summary>Resizes pictures for a network, which would take aliasing for pattern.</summary>
internal static class Zoom
{
    /// <summary>[views,channels,height,width] pictures times a factor, with no side under a least length.</summary>
    public static Tensor Of(Tensor pictures, float factor, int least = 1) => factor == 1 ? pictures : F.interpolate(
        pictures,
        [.. pictures.shape[2..].Select(side => Math.Max(least, (long)MathF.Round(side * factor)))],
        mode: InterpolationMode.Bilinear,
        align_corners: false,
        antialias: true);
}
