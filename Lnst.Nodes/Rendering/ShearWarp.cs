using System.Numerics;
using Lnst.Nodes.Operators;

namespace Lnst.Nodes.Rendering;

/// <summary>An orthographic view: the rays are parallel, so they read the grid where it lies.</summary>
internal sealed class ShearWarp : Projection
{
    private readonly Tensor warp;
    private readonly int oversampling;

    public ShearWarp(Camera camera, Box box, Device device)
        : base(camera)
    {
        Vector3 step = camera.Forward / camera.Forward[Depth];
        var size = new Int3(box.Size[Column], box.Size[Row], box.Size[Depth]);
        Rays = new Rays(size, camera.Forward[Depth] < 0, step[Row], step[Column], step.Length());

        // Where the ray through a point crosses slice 0, from -1 to 1 across the marched picture.
        Vector2 Crossing(Vector3 point)
        {
            Vector3 local = point - box.Min.ToVector();
            local -= step * (local[Depth] - 0.5f);
            var marched = new Vector2(local[Column] - Rays.Column(0), local[Row] - Rays.Row(0));
            return marched / new Vector2(Rays.Width, Rays.Height) * 2 - Vector2.One;
        }

        Vector2 centre = Crossing(camera.Centre);
        Vector2 right = Crossing(camera.Centre + camera.Right * (camera.Width / camera.Zoom / 2)) - centre;
        Vector2 down = Crossing(camera.Centre - camera.Up * (camera.Height / camera.Zoom / 2)) - centre;
        Tensor matrix = Layout.Upload<float>([right.X, down.X, centre.X, right.Y, down.Y, centre.Y], device, 1, 2, 3);

        // Pixels that span several cells average them, or the cells between would neither show nor be styled.
        oversampling = Math.Min(8, (int)MathF.Ceiling(0.9f / camera.Zoom));
        warp = Keep(F.affine_grid(matrix, [1, 1, camera.Height * oversampling, camera.Width * oversampling], false));
    }

    public override Tensor Warp(Tensor marched)
    {
        Tensor pixels = F.grid_sample(marched.unsqueeze(0) * Rays.Extinction, warp, align_corners: false);
        return oversampling == 1 ? pixels : F.avg_pool2d(pixels, oversampling);
    }
}
