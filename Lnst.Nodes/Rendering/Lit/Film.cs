using System.Numerics;

namespace Lnst.Nodes.Rendering;

/// <summary>
/// Where a picture's pixels lie in a camera's frame. The frame's middle is 0, its top is at y = 1, and x is in the
/// same unit.
/// </summary>
/// <param name="Corner">The picture's upper left corner.</param>
/// <param name="Pitch">The side of a pixel.</param>
/// <param name="Width">Pixels.</param>
/// <param name="Height">Pixels.</param>
internal sealed record Film(Vector2 Corner, float Pitch, int Width, int Height)
{
    /// <summary>Fluid this far outside the frame is styled too, so that it has its pattern when it comes in.</summary>
    private const float Overscan = 1.1f;

    /// <summary>The whole frame.</summary>
    public static Film Whole(Shot shot, int height)
    {
        int width = Math.Max(1, (int)MathF.Round(height * shot.Aspect));
        return new Film(new Vector2(-(float)width / height, 1), 2f / height, width, height);
    }

    /// <summary>The part of the frame that shows the voxels in any of some shots of one lens.</summary>
    public static Film Round(Voxels voxels, IReadOnlyList<Shot> shots, float pitch)
    {
        Vector2 edge = new Vector2(shots[0].Aspect, 1) * Overscan, least = edge, most = -edge;
        foreach (Shot shot in shots)
        {
            var (right, up, forward) = shot.Axes();
            foreach (Vector3 corner in voxels.Tiles.Bounds.Corners())
            {
                Vector3 offset = Vector3.Transform(corner, voxels.Volume.CellsToWorld) - shot.Eye;
                float half = shot.HalfHeight(Vector3.Dot(offset, forward));
                Vector2 at = new Vector2(Vector3.Dot(offset, right), Vector3.Dot(offset, up)) / half;
                (least, most) = half > 0 ? (Vector2.Min(least, at), Vector2.Max(most, at)) : (-edge, edge);
            }
        }

        (least, most) = (Vector2.Max(least, -edge), Vector2.Min(most, edge));
        Vector2 size = Vector2.Max((most - least) / pitch, Vector2.One);
        return new Film(new Vector2(least.X, most.Y), pitch, (int)size.X + 1, (int)size.Y + 1);
    }
}
