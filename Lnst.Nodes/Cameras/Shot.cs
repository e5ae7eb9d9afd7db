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
    /// <summary>The direction of the picture's top before the roll. Null is the world's up axis.</summary>
    public Vector3? Up { get; init; }

    /// <summary>The height that an orthographic camera sees, in world units. Null is a perspective one.</summary>
    public float? OrthographicHeight { get; init; }

    private float Tangent => MathF.Tan(float.DegreesToRadians(FieldOfView) / 2);

    /// <summary>The view in a volume's voxels, with a picture that is <paramref name="size"/> pixels tall.</summary>
    public Camera In(Volume volume, int size)
    {
        Matrix4x4.Invert(volume.CellsToWorld, out Matrix4x4 toCells);
        Vector3 eye = Vector3.Transform(Eye, toCells);
        Vector3 forward = Vector3.Normalize(Vector3.Transform(Target, toCells) - eye);
        Vector3 right = Right(forward, Vector3.TransformNormal(Up ?? volume.Space.Up.ToVector(), toCells));

        // The zoom decides how finely the rays are spaced, so it is taken at the fluid's depth.
        float distance = MathF.Max(1, Vector3.Dot(volume.Box.Centre() - eye, forward));
        Vector3 up = Vector3.Cross(right, forward);
        float height = OrthographicHeight / Vector3.TransformNormal(up, volume.CellsToWorld).Length()
            ?? 2 * distance * Tangent;
        return new Camera(eye + forward * distance, right, up, size / height, (int)MathF.Round(size * Aspect), size)
        {
            Distance = OrthographicHeight is null ? distance : null,
        };
    }

    /// <summary>Unit vectors in the world: to the picture's right, to its top, and into it.</summary>
    internal (Vector3 Right, Vector3 Up, Vector3 Forward) Axes()
    {
        Vector3 forward = Vector3.Normalize(Target - Eye), right = Right(forward, Up ?? Vector3.UnitY);
        return (right, Vector3.Cross(right, forward), forward);
    }

    /// <summary>Half of the picture's height in the world, at a distance in front of the camera.</summary>
    internal float HalfHeight(float distance) => OrthographicHeight / 2 ?? distance * Tangent;

    /// <summary>The picture's height at the middle of a volume's domain, over its <see cref="Space.Span"/>.</summary>
    internal float SpansInFrame(Volume volume)
    {
        Vector3 centre = Vector3.Transform(volume.Space.Domain.Centre(), volume.CellsToWorld);
        return 2 * HalfHeight(Vector3.Distance(centre, Eye)) / volume.WorldSpan();
    }

    private Vector3 Right(Vector3 forward, Vector3 top)
    {
        Vector3 level = Vector3.Cross(forward, Vector3.Normalize(top));
        return Vector3.Transform(
            level.Length() > 1e-4f ? Vector3.Normalize(level) : Vector3.UnitX,
            Quaternion.CreateFromAxisAngle(forward, float.DegreesToRadians(Roll)));
    }
}
