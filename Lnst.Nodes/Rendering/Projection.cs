using System.Numerics;
using Lnst.Nodes.Operators;

namespace Lnst.Nodes.Rendering;

/// <summary>
/// Draws a box of cells from a camera by shear and warp: rays march across the slices of the axis nearest to the view
/// direction, and the picture that they give is then stretched into the camera's.
/// </summary>
internal sealed class Projection : TensorValue
{
    private readonly TensorOperators operators;
    private readonly long[] order;
    private readonly Rays rays;
    private readonly Tensor warp;
    private readonly int oversampling;

    /// <param name="camera">The view.</param>
    /// <param name="box">The cells of the grids to draw.</param>
    /// <param name="extinction">The optical depth of one cell at density 1.</param>
    /// <param name="compute">The device and operators.</param>
    public Projection(Camera camera, Box box, float extinction, Compute compute)
    {
        operators = compute.Operators;
        Vector3 forward = camera.Forward;
        int depth = ((int[])[2, 1, 0]).MaxBy(axis => MathF.Abs(forward[axis]));
        var (row, column) = (depth == 2 ? 1 : 2, depth == 0 ? 1 : 0);
        order = [2 - depth, 2 - row, 2 - column];
        Stride = 1 / MathF.Abs(forward[depth]);
        rays = new Rays(new Int3(box.Size[column], box.Size[row], box.Size[depth]), forward[depth] < 0,
            forward[row] / forward[depth], forward[column] / forward[depth], extinction * Stride);

        // Where the ray through a point crosses slice 0, from -1 to 1 across the marched picture.
        Vector2 Crossing(Vector3 point)
        {
            Vector3 local = point - box.Min.ToVector();
            local -= forward * ((local[depth] - 0.5f) / forward[depth]);
            return new Vector2((local[column] - rays.Column(0)) / rays.Width, (local[row] - rays.Row(0)) / rays.Height) * 2
                - Vector2.One;
        }

        Vector2 centre = Crossing(camera.Centre);
        Vector2 right = Crossing(camera.Centre + camera.Right * (camera.Width / camera.Zoom / 2)) - centre;
        Vector2 down = Crossing(camera.Centre - camera.Up * (camera.Height / camera.Zoom / 2)) - centre;
        Tensor matrix = Layout.Upload<float>([right.X, down.X, centre.X, right.Y, down.Y, centre.Y], compute.Device, 1, 2, 3);

        // Pixels that span several cells average them, or the cells between would neither show nor be styled.
        oversampling = (int)MathF.Ceiling(0.9f / camera.Zoom);
        warp = Keep(F.affine_grid(matrix, [1, 1, camera.Height * oversampling, camera.Width * oversampling], false));
    }

    /// <summary>The length of a ray from one slice to the next, in cells.</summary>
    private float Stride { get; }

    /// <summary>[1,1,height,width]: the integral of density times transmittance, with its adjoint.</summary>
    public Evaluation Smoke(Tensor density, bool differentiable)
    {
        Tensor slices = density.permute(order);
        Tensor marched = operators.March(slices, rays);
        Evaluation picture = new Arguments([marched], [differentiable]).Autograd(x => Warp(x[0] * Stride));
        return picture with
        {
            Pullback = gradient =>
            {
                long[] inverse = [.. Enumerable.Range(0, 3).Select(dim => (long)Array.IndexOf(order, dim))];
                return [operators.MarchAdjoint(slices, rays, marched, picture.Pullback(gradient)[0]!).permute(inverse)];
            },
        };
    }

    private Tensor Warp(Tensor marched)
    {
        Tensor pixels = F.grid_sample(marched.view(1, 1, rays.Height, rays.Width), warp, align_corners: false);
        return oversampling == 1 ? pixels : F.avg_pool2d(pixels, oversampling);
    }
}
