namespace Lnst.Nodes.Rendering;

/// <summary>The level of the unstylized fluid that the exposure is set for, smoothed over time.</summary>
/// <param name="Level">Smoke's brightest pixel, a liquid's usual thickness, or a lit fluid's mean brightness.</param>
internal sealed record Exposure(float Level)
{
    /// <summary>
    /// Moves a tenth of the way each frame, and faster only to keep a growing fluid from burning out.
    /// </summary>
    internal static Exposure Following(Exposure? previous, float level) =>
        new(previous is { Level: > 0 } ? MathF.Max(float.Lerp(previous.Level, level, 0.1f), 0.85f * level) : level);
}
