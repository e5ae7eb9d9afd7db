namespace Lnst.Formats;

/// <summary>A unit that velocity is commonly stored in.</summary>
/// <param name="Scale">The factor from it to voxels per frame.</param>
/// <param name="Name">For the user.</param>
public sealed record VelocityUnit(float Scale, string Name)
{
    private static readonly int[] FrameRates = [24, 25, 30, 60];

    /// <summary>The units that a grid may have, the likeliest first.</summary>
    internal static VelocityUnit[] Likely(StoredGrid? velocity, float cellSize)
    {
        VelocityUnit[] perFrame = [new(1, "voxels per frame"), new(1 / cellSize, "world units per frame")];
        IEnumerable<VelocityUnit> perSecond =
            FrameRates.Select(rate => new VelocityUnit(1 / (rate * cellSize), $"world units per second at {rate} fps"));
        IEnumerable<VelocityUnit> blenders =
            FrameRates.Select(rate => new VelocityUnit(BlenderConfig.TimePerSecond / rate, $"Blender's at {rate} fps"));
        return velocity switch
        {
            VdbGrid { Resolution: not null } => [.. blenders],
            VdbGrid { IsHoudinis: true } => [.. perSecond, .. perFrame],
            UniGrid => [.. perFrame, .. blenders],
            _ => [.. perFrame, .. perSecond],
        };
    }
}
