using System.Numerics;
using Lnst.Nodes.Operators;

namespace Lnst.Nodes.Rendering;

/// <summary>An orthographic view: the rays are parallel, so they read the grid where it lies.</summary>
internal sealed class ShearWarp : Projection
{
    private readonly Resampler resampler;

    public ShearWarp(Camera camera, Box box, TensorOperators operators)
        : base(camera)
    {
        Vector3 step = camera.Forward / camera.Forward[Depth];
        var size = new Int3(box.Size[Column], box.Size[Row], box.Size[Depth]);
        Rays = new Rays(size, camera.Forward[Depth] < 0, step[Row], step[Column], step.Length());
        IsFlat = Depth == 2 && box.Size.Z == 1;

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
        var map = new Matrix3x2(right.X, right.Y, down.X, down.Y, centre.X, centre.Y);

        // Pixels that span several voxels average them, or the voxels between would neither show nor be styled.
        int samples = Math.Min(8, (int)MathF.Ceiling(0.9f / camera.Zoom));
        resampler = Hold(operators.Resampler(map, camera.Width, camera.Height, samples));
    }

    public override Evaluation Warp(Arguments marched) => resampler.Evaluate(marched);
}
