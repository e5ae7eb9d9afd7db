using System.Numerics;

namespace Lnst.Nodes.Rendering;

/// <summary>What follows from the fluid alone: the world's up axis, and the fallback camera and sun.</summary>
internal static class Framing
{
    public const float SunStrength = 9;

    /// <summary>Degrees along the picture's longer side.</summary>
    public const float FieldOfView = 30;

    private const float MostAspect = 4;

    /// <summary>The way that the sun's light travels, along the camera's right, forward and up.</summary>
    private static readonly Vector3 Sunward = Vector3.Normalize(new Vector3(-0.55f, 0.55f, -0.63f));

    /// <summary>
    /// <see cref="Space.Up"/> is an axis of the grid, and a Blender domain that lies on its back has Y there. So the
    /// world's is the one that this axis points along.
    /// </summary>
    public static UpAxis WorldUp(Volume volume)
    {
        Vector3 up = Vector3.Abs(Sides(volume).Up);
        return volume.Space.WorldUp ?? (up.Y > up.Z ? UpAxis.Y : UpAxis.Z);
    }

    /// <summary>The view of <see cref="Camera.Orbit"/> at azimuth 0, from where the domain just fits.</summary>
    public static Shot FrontView(Volume volume, UpAxis worldUp, float elevation = 0)
    {
        WorldBox domain = WorldBox.DomainOf(volume);
        (Vector3 upright, Vector3 inward) = Sides(volume);
        Vector3 forward = Vector3.Normalize(inward);
        Vector3 right = Vector3.Normalize(Vector3.Cross(forward, Vector3.Normalize(upright)));
        Vector3 level = Vector3.Cross(right, forward);
        var (sine, cosine) = float.SinCosPi(elevation / 180);
        (forward, Vector3 up) = (forward * cosine - level * sine, level * cosine + forward * sine);
        float Reach(Vector3 axis) =>
            new[] { domain.X, domain.Y, domain.Z }.Sum(side => MathF.Abs(Vector3.Dot(side, axis))) / 2;

        float aspect = Math.Clamp(Reach(right) / Reach(up), 1 / MostAspect, MostAspect);
        float halfHeight = MathF.Max(Reach(up), Reach(right) / aspect);
        float toFront = halfHeight * MathF.Max(1, aspect) / float.TanPi(FieldOfView / 360);
        float fieldOfView = 360 * float.AtanPi(halfHeight / toFront);
        return new Shot(domain.Centre - forward * (toFront + Reach(forward)), domain.Centre, 0, fieldOfView, aspect)
        {
            Up = (worldUp == UpAxis.Z ? level.Z : level.Y) < -0.5f ? -up : up,
        };
    }

    /// <summary>
    /// A place some degrees to the right of the front, from which a lens holds the domain's cross-section through its
    /// middle. The distance is the same from every side. A 2D fluid is always seen from the front.
    /// </summary>
    public static (Vector3 Eye, Vector3 Target, Vector3 Up) Round(
        Volume volume, float azimuth, float fieldOfView, float aspect)
    {
        const float Margin = 1.05f;
        WorldBox domain = WorldBox.DomainOf(volume);
        (Vector3 upright, Vector3 inward) = Sides(volume);
        float height = MathF.Max(upright.Length(), MathF.Max(domain.X.Length(), inward.Length()) / aspect);
        float distance = MathF.Max(Margin * height / 2 / float.TanPi(fieldOfView / 360), height);
        Vector3 up = Vector3.Normalize(upright);
        var turn = Quaternion.CreateFromAxisAngle(up, volume.Space.IsFlat ? 0 : float.DegreesToRadians(azimuth));
        return (domain.Centre - Vector3.Transform(Vector3.Normalize(inward), turn) * distance, domain.Centre, up);
    }

    /// <summary>A white sun behind the camera's right shoulder.</summary>
    public static Light KeyLight(Shot camera, float strength = SunStrength)
    {
        var (right, up, forward) = camera.Axes();
        Vector3 direction = Sunward.X * right + Sunward.Y * forward + Sunward.Z * up;
        return new Light(LightKind.Sun, Vector3.Zero, direction, new Vector3(strength));
    }

    /// <summary>The domain's edges that run up, and away from its front.</summary>
    private static (Vector3 Up, Vector3 Inward) Sides(Volume volume)
    {
        WorldBox domain = WorldBox.DomainOf(volume);
        return volume.Space is { Up: UpAxis.Z, IsFlat: false } ? (domain.Z, domain.Y) : (domain.Y, -domain.Z);
    }
}
