namespace Lnst.Nodes.Losses;

/// <summary>The cost of a loss that shows pictures to a network.</summary>
internal static class FeatureCost
{
    /// <param name="input">The pictures and the network.</param>
    /// <param name="zoom">The factor for the pictures' sides.</param>
    /// <param name="pixelsAtOnce">Where the loss takes its views in batches, the pixels of a batch.</param>
    public static Cost Of(FluidSize input, double zoom, double pixelsAtOnce = double.PositiveInfinity)
    {
        Estimate pixels = input.Pixels * (zoom * zoom);
        double share = pixels.Likely > pixelsAtOnce ? Math.Max(1.0 / input.Views, pixelsAtOnce / pixels.Likely) : 1;
        return new(input with { Pixels = pixels, FeatureBytes = 0 })
        {
            Features = pixels * (input.FeatureBytes * share),
        };
    }
}
