using System.Numerics;

namespace Lnst.Nodes.Solvers.Liquids;

/// <summary>
/// A weightless sheet. A spring holds it to a travelling wave and inside a rounded square, and a drag stirs it.
/// Lengths are in tank widths, and times in frames.
/// </summary>
internal sealed class RipplingSheet(float spacing, float speed, bool flat)
{
    private const float Depth = 0.2f;
    private const float Radius = 0.43f;
    private const float Spring = 0.6f;
    private const float Drag = 0.5f;

    private readonly float thickness = MathF.Max(4 * spacing, 0.03f);

    public LiquidSetup Setup => new(new Vector3(1, 1, flat ? 0 : Depth + thickness), PhaseAt, Acceleration);

    /// <summary>The 4-norm about the tank's middle, whose contours are rounded squares.</summary>
    private static float Reach(float x, float y) => MathF.Sqrt(MathF.Sqrt(x * x * x * x + y * y * y * y));

    private int? PhaseAt(Vector3 p) =>
        Reach(p.X - 0.5f, p.Y - 0.5f) < Radius && (flat || MathF.Abs(p.Z - Height(p, 0)) < thickness / 2) ? 0 : null;

    private float Height(Vector3 p, float time)
    {
        float travelled = speed * time;
        return (Depth + thickness) / 2
            + 0.03f * MathF.Sin(8 * (p.X - travelled) + 3 * p.Y)
            + 0.015f * MathF.Sin(11 * (p.Y + travelled) - 4 * p.X);
    }

    private Vector3 Acceleration(Vector3 p, Vector3 velocity, float time)
    {
        var (x, y) = (p.X - 0.5f, p.Y - 0.5f);
        float reach = MathF.Max(Reach(x, y), 1e-3f);
        Vector3 outward = new Vector3(x * x * x, y * y * y, 0) / (reach * reach * reach);

        // Flow along the contours is free of divergence. It swings to and fro, so that shear does not build up.
        float swing = MathF.Cos(6 * speed * time);
        Vector3 stirred = new Vector3(-outward.Y, outward.X, 0) * (speed * swing * MathF.Sin(2 * reach / Radius));
        float rim = Radius + 0.02f * MathF.Sin(12 * (x + y - speed * time)) * MathF.Min(1, time / 12);
        Vector3 strayed = outward * MathF.Max(0, reach - rim);
        strayed.Z = flat ? 0 : p.Z - Height(p, time);
        return Drag * (stirred - velocity) - Spring * strayed;
    }
}
