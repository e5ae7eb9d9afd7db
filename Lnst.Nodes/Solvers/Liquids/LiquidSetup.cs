using System.Numerics;

namespace Lnst.Nodes.Solvers.Liquids;

/// <summary>A scene, in tank widths and frames. The tank's corner is the origin; a flat tank has no depth.</summary>
/// <param name="Tank">The tank's size.</param>
/// <param name="PhaseAt">The phase that fills a point at the start, or null for air.</param>
/// <param name="Acceleration">The body force, from position, velocity and time.</param>
internal sealed record LiquidSetup(
    Vector3 Tank, Func<Vector3, int?> PhaseAt, Func<Vector3, Vector3, float, Vector3> Acceleration)
{
    private const float DamHeight = 0.6f;

    public static LiquidSetup Of(LiquidScene scene, int resolution, bool flat)
    {
        // A pattern can ride on a few spacings a frame, so a fine liquid runs in slower motion than a coarse one.
        float speed = MathF.Min(0.04f, 5f / resolution);
        var gravity = new Vector3(0, -speed * speed / (2 * DamHeight), 0);
        var tank = new Vector3(1, 1.25f, flat ? 0 : 0.3f);
        return scene switch
        {
            LiquidScene.DamBreak => new(tank, p => p.X < 0.5f && p.Y < DamHeight ? 0 : null, (_, _, _) => gravity),
            LiquidScene.DoubleDam => new(tank, TwoDams, (p, velocity, _) => gravity + Whirl(p, velocity, speed)),
            LiquidScene.Sheet => new RipplingSheet(1f / resolution, speed / 3, flat).Setup,
            _ => throw new ArgumentOutOfRangeException(nameof(scene)),
        };
    }

    private static int? TwoDams(Vector3 p) =>
        p.X < 0.4f && p.Y < DamHeight ? 0
        : p.X > 0.6f && p.Y < DamHeight * 0.8f ? 1
        : null;

    /// <summary>Dams alone meet along a line and stay apart, so a drag towards a whirl winds them together.</summary>
    private static Vector3 Whirl(Vector3 p, Vector3 velocity, float speed)
    {
        Vector3 tangent = new Vector3(p.Y - 0.2f, 0.5f - p.X, 0) / 0.15f;
        return (0.38f * speed * tangent - velocity) * (8 * speed * MathF.Exp(-tangent.LengthSquared()));
    }
}
