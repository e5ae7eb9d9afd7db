using System.Numerics;
using Lnst.Nodes.Operators;

namespace Lnst.Nodes.Rendering;

/// <summary>
/// A perspective view: each slice is resampled where the rays cross it, which makes the rays parallel.
/// </summary>
internal sealed class Frustum : Projection
{
    /// <summary>Rays per voxel at the fluid's depth. More than one, since nearer voxels are larger.</summary>
    private const float Fineness = 1.25f;

    /// <summary>A ray crosses a slice at start + slope * the slice's distance, from -1 to 1 across the box.</summary>
    private readonly Tensor starts;

    private readonly Tensor slopes;
    private readonly Tensor distances;
    private readonly Tensor lengths;
    private readonly long[] size;

    /// <summary>The crossings of a view that is small enough to be taken whole.</summary>
    private Tensor? whole;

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
        Tensor half = Axes(box.Size.ToVector()).narrow(0, 0, 2) / 2;

        // In a slice behind the eye every ray stays outside the box.
        distances = Keep(ahead.relu().unsqueeze(3));
        starts = Keep((eye.narrow(0, 0, 2) / half - 1).masked_fill(ahead.le(0).unsqueeze(3), 2));
        slopes = Keep(steps.narrow(2, 0, 2) / half);
        lengths = Keep(steps.square().sum(2).sqrt() * along.gt(1e-3f));
    }

    public override bool Resamples => true;

    public override Tensor Slices(Tensor grid, Chunk rows)
    {
        Tensor Crossings() => (slopes.narrow(0, rows.Start, rows.Length) * distances).add_(starts);
        Tensor crossings = rows.Length == Rays.Height ? whole ??= Keep(Crossings()) : Crossings();
        return F.grid_sample(base.Slices(grid, rows).unsqueeze(1), crossings, align_corners: false).squeeze(1)
            * lengths.narrow(0, rows.Start, rows.Length);
    }

    public override Evaluation Warp(Arguments marched) => marched.Autograd(x =>
        F.interpolate(x[0].unsqueeze(0), size, mode: InterpolationMode.Bilinear, align_corners: false));
}
