using System.Numerics;

namespace Lnst.Nodes.Rendering;

/// <summary>
/// A perspective camera, placed in the world as in your scene, so that the style holds from the shot's point of view.
/// Give its numbers keys to move it.
/// </summary>
[Node("camera", "Rendering", Title = "Camera")]
internal sealed class ShotCamera : FrameNode<Shot>
{
    /// <summary>Where the camera is, in x.</summary>
    [Parameter(Unit = "world units")]
    public float X { get; init; }

    /// <summary>Where the camera is, in y.</summary>
    [Parameter(Unit = "world units")]
    public float Y { get; init; }

    /// <summary>Where the camera is, in z.</summary>
    [Parameter(Unit = "world units")]
    public float Z { get; init; } = 5;

    /// <summary>The point that it looks at, in x.</summary>
    [Parameter(Unit = "world units")]
    public float TargetX { get; init; }

    /// <summary>The point that it looks at, in y.</summary>
    [Parameter(Unit = "world units")]
    public float TargetY { get; init; }

    /// <summary>The point that it looks at, in z.</summary>
    [Parameter(Unit = "world units")]
    public float TargetZ { get; init; }

    /// <summary>Turns the camera clockwise round its line of sight.</summary>
    [Parameter(Min = -360, Max = 360, Unit = "degrees")]
    public float Roll { get; init; }

    /// <summary>The angle from the bottom of the picture to its top.</summary>
    [Parameter(Min = 1, Max = 70, Unit = "degrees")]
    public float FieldOfView { get; init; } = 30;

    /// <summary>The picture's width over its height.</summary>
    [Parameter(Min = 0.25, Max = 4)]
    public float Aspect { get; init; } = 1;

    /// <inheritdoc/>
    protected override Shot Process(Frame frame) => new Vector3(X, Y, Z) == new Vector3(TargetX, TargetY, TargetZ)
        ? throw new NodeException("The camera is at its own target, so it looks nowhere. Move one of them.")
        : new Shot(new Vector3(X, Y, Z), new Vector3(TargetX, TargetY, TargetZ), Roll, FieldOfView, Aspect);
}

/// <summary>A perspective camera in the world.</summary>
/// <param name="Eye">Where it is.</param>
/// <param name="Target">A point that it looks at.</param>
/// <param name="Roll">Degrees clockwise.</param>
/// <param name="FieldOfView">Degrees from bottom to top.</param>
/// <param name="Aspect">Width over height.</param>
public sealed record Shot(Vector3 Eye, Vector3 Target, float Roll, float FieldOfView, float Aspect)
{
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
