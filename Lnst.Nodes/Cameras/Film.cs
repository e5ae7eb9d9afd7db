using System.Numerics;

namespace Lnst.Nodes.Rendering;

/// <summary>
/// Where a picture's pixels lie in a camera's frame. The frame's middle is 0, its top is at y = 1, and x is in the
/// same unit. The picture is one fixed rectangle, or else crops of one size that each follow a part of the fluid.
/// </summary>
/// <param name="Corner">The fixed rectangle's upper left corner.</param>
/// <param name="Pitch">The side of a pixel.</param>
/// <param name="Width">Pixels.</param>
/// <param name="Height">Pixels.</param>
internal sealed record Film(Vector2 Corner, float Pitch, int Width, int Height)
{
    /// <summary>The pixels at a crop's edge, where it cuts through the fluid, that count for less.</summary>
    public const int Fade = 8;

    /// <summary>For crops: the points in the world that are in their middles.</summary>
    public IReadOnlyList<Vector3> Anchors { get; init; } = [];

    public int Views => Math.Max(1, Anchors.Count);

    /// <summary>The whole frame.</summary>
    public static Film Whole(Shot shot, int height)
    {
        int width = Math.Max(1, (int)MathF.Round(height * shot.Aspect));
        return new Film(new Vector2(-(float)width / height, 1), 2f / height, width, height);
    }

    /// <summary>Each view's upper left corner in a camera's frame.</summary>
    public Vector2[] Corners(Shot shot)
    {
        var lens = new Lens(shot, Matrix4x4.Identity);
        return Anchors is [] ? [Corner] : [.. Anchors.Select(anchor =>
            (lens.Project(anchor) ?? default) + new Vector2(-Width, Height) * (Pitch / 2))];
    }

    /// <summary>[...,height,width] masks or alphas, faded out at the edges of crops.</summary>
    public Tensor Faded(Tensor pictures)
    {
        Tensor Ramp(int pixels) =>
            (pixels / 2f - (arange(pixels, float32, pictures.device) - (pixels - 1) / 2f).abs_()).div_(Fade)
                .clamp_max_(1);
        return Anchors is [] ? pictures : pictures * (Ramp(Height).unsqueeze(1) * Ramp(Width));
    }
}
