using System.Numerics;

namespace Lnst.Nodes.Rendering;

/// <summary>A view of a domain. Directions are unit vectors along the index axes.</summary>
/// <param name="Centre">The point in the middle of the picture, in voxels.</param>
/// <param name="Right">Towards the picture's right.</param>
/// <param name="Up">Towards its top.</param>
/// <param name="Zoom">Pixels per voxel, at the depth of the centre.</param>
/// <param name="Width">Pixels.</param>
/// <param name="Height">Pixels.</param>
public sealed record Camera(Vector3 Centre, Vector3 Right, Vector3 Up, float Zoom, int Width, int Height)
{
    /// <summary>Into the picture.</summary>
    public Vector3 Forward => Vector3.Cross(Up, Right);

    /// <summary>From the eye to the centre, in voxels. Null for an orthographic view.</summary>
    public float? Distance { get; init; }

    /// <summary>
    /// Frames the whole domain, at a zoom that is the same from every side. Angles are in degrees. At zero the camera
    /// has the front view of Houdini (from +Z, with Y up) or of Blender (from -Y, with Z up).
    /// </summary>
    public static Camera Orbit(Space space, float azimuth, float elevation, int size)
    {
        var (sinA, cosA) = float.SinCosPi(space.IsFlat ? 0 : azimuth / 180);
        var (sinE, cosE) = float.SinCosPi(space.IsFlat ? 0 : elevation / 180);
        Vector3 ToAxes(Vector3 v) => space.Up == UpAxis.Z && !space.IsFlat ? new Vector3(v.X, -v.Z, v.Y) : v;
        Vector3 right = ToAxes(new Vector3(cosA, 0, -sinA));
        Vector3 up = ToAxes(new Vector3(-sinA * sinE, cosE, -cosA * sinE));
        Vector3 sides = space.Domain.Size.ToVector();
        float zoom = (float)size / space.Extent;
        int Pixels(Vector3 direction) =>
            Math.Max(1, (int)MathF.Round(Vector3.Dot(Vector3.Abs(direction), sides) * zoom));
        return new Camera(space.Domain.Min.ToVector() + sides / 2, right, up, zoom, Pixels(right), Pixels(up));
    }

    /// <summary>The same view as a camera in a world whose unit is a voxel.</summary>
    internal Shot InCells() => new(
        Centre - Forward * (Distance ?? Height / Zoom), Centre, 0,
        Distance is { } distance ? 360 * float.AtanPi(Height / Zoom / 2 / distance) : 0, (float)Width / Height)
    {
        Up = Up,
        OrthographicHeight = Distance is null ? Height / Zoom : null,
    };

    /// <summary>An orthographic view of a volume's voxels as a camera in the world.</summary>
    internal Shot InWorldOf(Volume volume)
    {
        Vector3 InWorld(Vector3 point) => Vector3.Transform(point, volume.CellsToWorld);
        Vector3 height = Vector3.TransformNormal(Up * (Height / Zoom), volume.CellsToWorld);
        return new Shot(InWorld(Centre - Forward * volume.Space.Extent), InWorld(Centre), 0, 0, (float)Width / Height)
        {
            Up = Vector3.Normalize(height),
            OrthographicHeight = height.Length(),
        };
    }

    /// <summary>
    /// Views of one picture size, spread evenly within some degrees either side. The first is the middle one.
    /// </summary>
    internal static Camera[] Spread(Space space, Vector2 angles, Vector2 spread, int views, int size)
    {
        const float Golden = 0.618034f;
        Camera[] cameras = [.. Enumerable.Range(0, space.IsFlat ? 1 : views).Select(i =>
        {
            var unit = new Vector2((0.5f + (float)i / views) % 1, (0.5f + i * Golden) % 1);
            Vector2 turned = angles + spread * (2 * unit - Vector2.One);
            return Orbit(space, turned.X, turned.Y, size);
        })];
        var (width, height) = (cameras.Max(camera => camera.Width), cameras.Max(camera => camera.Height));
        return [.. cameras.Select(camera => camera with { Width = width, Height = height })];
    }
}
