using System.Numerics;

namespace Lnst.Nodes.Rendering;

/// <summary>Takes points into a camera's frame, whose middle is 0 and whose top is at y = 1.</summary>
/// <param name="shot">The camera.</param>
/// <param name="toWorld">From the points' space to the camera's.</param>
internal sealed class Lens(Shot shot, Matrix4x4 toWorld)
{
    private readonly (Vector3 Right, Vector3 Up, Vector3 Forward) axes = shot.Axes();
    private readonly (float AtEye, float Growth) half = (shot.HalfHeight(0), shot.HalfHeight(1));

    /// <summary>Null for a point behind the camera.</summary>
    public Vector2? Project(Vector3 point)
    {
        Vector3 offset = Vector3.Transform(point, toWorld) - shot.Eye;
        float height = half.AtEye > 0 ? half.AtEye : half.Growth * Vector3.Dot(offset, axes.Forward);
        return height > 0 ? new Vector2(Vector3.Dot(offset, axes.Right), Vector3.Dot(offset, axes.Up)) / height : null;
    }
}
