using System.Numerics;

namespace Lnst.Nodes.Rendering;

/// <summary>A camera in the world.</summary>
/// <param name="Eye">Where it is.</param>
/// <param name="Target">A point that it looks at.</param>
/// <param name="Roll">Degrees clockwise.</param>
/// <param name="FieldOfView">Degrees from bottom to top.</param>
/// <param name="Aspect">Width over height.</param>
public sealed record Shot(Vector3 Eye, Vector3 Target, float Roll, float FieldOfView, float Aspect)
{
    /// <summary>The direction of the picture's top before the roll. Null is the fluid's up axis.</summary>
    public Vector3? Up { get; init; }

    /// <summary>The height that an orthographic camera sees, in world units. Null is a perspective one.</summary>
    public float? OrthographicHeight { get; init; }

    /// <summary>The view in a volume's cells, with a picture that is <paramref name="size"/> pixels tall.</summary>
    internal Camera In(Volume volume, int size)
    {
        Matrix4x4.Invert(volume.CellsToWorld, out Matrix4x4 toCells);
        Vector3 eye = Vector3.Transform(Eye, toCells);
        Vector3 forward = Vector3.Normalize(Vector3.Transform(Target, toCells) - eye);
        Vector3 sky = Vector3.TransformNormal(volume.Space.Up == UpAxis.Z ? Vector3.UnitZ : Vector3.UnitY, toCells);
        Vector3 level = Vector3.Cross(forward, Vector3.Normalize(sky));
        Vector3 right = Vector3.Transform(
            level.Length() > 1e-4f ? Vector3.Normalize(level) : Vector3.UnitX,
            Quaternion.CreateFromAxisAngle(forward, float.DegreesToRadians(Roll)));

        // The zoom decides how finely the rays are spaced, so it is taken at the fluid's depth.
        Vector3 fluid = volume.Box.Min.ToVector() + volume.Box.Size.ToVector() / 2;
        float distance = MathF.Max(1, Vector3.Dot(fluid - eye, forward));
        float zoom = size / (2 * distance * MathF.Tan(float.DegreesToRadians(FieldOfView) / 2));
        return new Camera(
            eye + forward * distance, right, Vector3.Cross(right, forward), zoom, (int)MathF.Round(size * Aspect), size)
        {
            Distance = distance,
        };
    }
}
