using System.Numerics;
using Lnst.Nodes.Rendering;

namespace Lnst.Nodes.Viewing;

/// <summary>
/// Where a viewer's picture and its fluid lie in the world. It holds no tensor. A point of the picture is in shares of
/// its width and height, from its top left.
/// </summary>
public sealed class Viewport
{
    private readonly Lens lens;

    internal Viewport(Volume fluid, Shot view, Shot? shot, IEnumerable<Light> lights)
    {
        (Space, CellsToWorld, Up) = (fluid.Space, fluid.CellsToWorld, Framing.WorldUp(fluid).ToVector());
        (View, Size, lens) = (view, fluid.WorldExtent(), new Lens(view, Matrix4x4.Identity));
        Domain = [.. Outlines.Of(WorldBox.Of(Space.Domain, CellsToWorld))];
        IEnumerable<Vector3[]> camera = shot is null ? [] : Outlines.Of(shot with { Up = shot.Up ?? Up }, Size);
        Vector3 centre = Vector3.Transform(Space.Domain.Centre(), CellsToWorld);
        Scene = [.. camera, .. lights.SelectMany(light => Outlines.Of(light, centre, Size))];
    }

    /// <summary>The camera that the picture was drawn through.</summary>
    public Shot View { get; }

    /// <summary>The fluid's domain.</summary>
    public Space Space { get; }

    /// <summary>From a position in the fluid's voxels to the world.</summary>
    public Matrix4x4 CellsToWorld { get; }

    /// <summary>The unit vector that points up in the world.</summary>
    public Vector3 Up { get; }

    /// <summary>The domain's longest side in the world.</summary>
    public float Size { get; }

    /// <summary>The edges of the domain.</summary>
    public IReadOnlyList<IReadOnlyList<Vector3>> Domain { get; }

    /// <summary>The outlines of the shot's camera and lights.</summary>
    public IReadOnlyList<IReadOnlyList<Vector3>> Scene { get; }

    /// <summary>The degrees of the orbit that looks the same way as the view.</summary>
    public (float Azimuth, float Elevation) Angles
    {
        get
        {
            Matrix4x4.Invert(CellsToWorld, out Matrix4x4 toVoxels);
            Vector3 back = Vector3.Normalize(Vector3.TransformNormal(View.Eye - View.Target, toVoxels));
            back = Space.Up == UpAxis.Z && !Space.IsFlat ? new Vector3(back.X, back.Z, -back.Y) : back;
            return (180 * float.Atan2Pi(back.X, back.Z), 180 * float.AsinPi(Math.Clamp(back.Y, -1, 1)));
        }
    }

    /// <summary>Where a point of the world is in the picture. Null if it is behind the camera.</summary>
    public Vector2? Project(Vector3 point) => lens.Project(point) is { } at
        ? new Vector2(1 + at.X / View.Aspect, 1 - at.Y) / 2
        : null;

    /// <summary>Where in the world a handle goes when it is dragged to a point of the picture.</summary>
    public Vector3 Drag(Handle handle, Vector2 to)
    {
        Vector3 level = Unproject(to, handle.Position);
        if (handle.Axis is not { } direction)
            return level;

        // The point of the axis that is nearest to the pointer's ray.
        Vector3 ray = View.OrthographicHeight is null ? Vector3.Normalize(level - View.Eye) : View.Axes().Forward;
        Vector3 axis = Vector3.Normalize(direction), across = axis - ray * Vector3.Dot(axis, ray);
        return handle.Position
            + axis * (Vector3.Dot(level - handle.Position, across) / MathF.Max(across.LengthSquared(), 1e-3f));
    }

    /// <summary>The view of a rectangle of the picture, if it is orthographic, and else the whole view.</summary>
    public Shot Part(Vector2 topLeft, Vector2 bottomRight)
    {
        if (View.OrthographicHeight is not { } height)
            return View;
        Vector3 shift = Unproject((topLeft + bottomRight) / 2, View.Target) - View.Target;
        Vector2 sides = bottomRight - topLeft;
        return View with
        {
            Eye = View.Eye + shift,
            Target = View.Target + shift,
            OrthographicHeight = height * sides.Y,
            Aspect = View.Aspect * sides.X / sides.Y,
        };
    }

    private Vector3 Unproject(Vector2 at, Vector3 asFarAs)
    {
        var (right, up, forward) = View.Axes();
        float depth = Vector3.Dot(asFarAs - View.Eye, forward);
        return View.Eye + forward * depth
            + (right * ((2 * at.X - 1) * View.Aspect) + up * (1 - 2 * at.Y)) * View.HalfHeight(depth);
    }
}
