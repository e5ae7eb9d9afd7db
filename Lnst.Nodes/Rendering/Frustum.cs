using System.Numerics;
using Lnst.Nodes.Operators;

namespace Lnst.Nodes.Rendering;

/// <summary>
/// A perspective view: each slice is resampled where the rays cross it, which makes the rays parallel.
/// </summary>
internal sealed class Frustum : Projection
{
    /// <summary>Rays per cell at the fluid's depth. More than one, since nearer cells are larger.</summary>
    private const float Fineness = 1.25f;

    private readonly Tensor crossings;
    private readonly Tensor lengths;
    private readonly long[] size;

    public Frustum(Camera camera, Box box, Device device)
        : base(camera)
    {
        size = [camera.Height, camera.Width];
        float thinning = MathF.Min(1, Fineness / camera.Zoom);
        int rows = Math.Max(2, (int)(camera.Height * thinning));
        int columns = Math.Max(2, (int)(camera.Width * thinning));
        Rays = new Rays(new Int3(columns, rows, box.Size[Depth]), camera.Forward[Depth] < 0, 0, 0, 1);

        Tensor Axes(Vector3 v) => Layout.Upload<float>([v[Column], v[Row], v[Depth]], device, 3);
        Tensor Across(int count, int pixels) =>
            ((arange(count, float32, device) + 0.5f) / count - 0.5f) * (pixels / camera.Zoom);
        Vector3 sight = camera.Forward * camera.Distance!.Value;
        Tensor eye = Axes(camera.Centre - sight - box.Min.ToVector());
        Tensor directions = Axes(sight) + Across(columns, camera.Width).view(-1, 1) * Axes(camera.Right)
            - Across(rows, camera.Height).view(-1, 1, 1) * Axes(camera.Up);

        // A ray that runs along the slices, or back across them, sees nothing.
        Tensor along = directions.select(2, 2) * MathF.Sign(sight[Depth]);
        Tensor steps = directions / along.clamp_min(1e-3f).unsqueeze(2);
        Tensor ahead =
            ((arange(box.Size[Depth], float32, device) + 0.5f - eye[2]) * MathF.Sign(sight[Depth])).view(-1, 1, 1);
        Tensor points = eye.narrow(0, 0, 2) + steps.narrow(2, 0, 2) * ahead.unsqueeze(3);
        Tensor unit = points / Axes(box.Size.ToVector()).narrow(0, 0, 2) * 2 - 1;
        crossings = Keep(unit.masked_fill_(ahead.le(0).unsqueeze(3), 2));
        lengths = Keep(steps.square().sum(2).sqrt() * along.gt(1e-3f));
    }

    public override Tensor Slices(Tensor grid) =>
        F.grid_sample(base.Slices(grid).unsqueeze(1), crossings, align_corners: false).squeeze(1) * lengths;

    public override Evaluation Warp(Arguments marched) => marched.Autograd(x =>
        F.interpolate(x[0].unsqueeze(0), size, mode: InterpolationMode.Bilinear, align_corners: false));
}
