namespace Lnst.Nodes.Operators;

/// <summary>
/// Transfers between fixed particles and a box of cells, with the radial cubic B-spline (Monaghan 2005)
/// W(r) = ((2 - r)+^3 - 4 (1 - r)+^3) / 6, where r is the distance to a cell's centre over half the support radius.
/// Cells outside the box are left out. This class is the tensor implementation, for any device.
/// </summary>
internal class Splatter : TensorValue
{
    /// <summary>Keeps an average finite, and lets it fade out, in cells that particles barely reach.</summary>
    private const float LeastWeight = 1e-5f;

    /// <param name="positions">[3,N] xyz, in cells.</param>
    /// <param name="box">The cells of every grid given or returned.</param>
    public Splatter(Tensor positions, Box box)
    {
        Positions = Keep(positions.contiguous());
        Box = box;
    }

    public Box Box { get; }

    protected Tensor Positions { get; }

    /// <summary>The integral of W: the sum of weights where there is one particle to a cell.</summary>
    public static float RestWeight(float radius, bool flat) =>
        flat ? 7 * MathF.PI / 15 * MathF.Pow(radius / 2, 2) : 2 * MathF.PI / 3 * MathF.Pow(radius / 2, 3);

    /// <summary>[z,y,x]: the factor that turns a splat into a weighted average.</summary>
    public Tensor Normaliser(float radius) => Splat(null, radius).add_(LeastWeight).reciprocal_();

    /// <summary>[z,y,x]: the sum over particles of W times the [N] values, or of W alone.</summary>
    public virtual Tensor Splat(Tensor? values, float radius)
    {
        Tensor grid = zeros(Box.Count, device: Positions.device);
        Visit(radius, (index, inside, _, r) =>
        {
            Tensor weight = Kernel(r) * inside;
            grid.index_add_(0, index, values is null ? weight : weight * values, 1);
        });
        return grid.view(Box.Shape());
    }

    /// <summary>[N]: the sum over cells of W times the grid, which is the splat's adjoint for values.</summary>
    public virtual Tensor Gather(Tensor grid, float radius)
    {
        Tensor flat = grid.reshape(-1);
        Tensor sum = zeros(Positions.shape[1], device: Positions.device);
        Visit(radius, (index, inside, _, r) => sum.add_(flat.index_select(0, index) * Kernel(r) * inside));
        return sum;
    }

    /// <summary>[3,N]: the gradient of <see cref="Gather"/>, which is the splat's adjoint for positions.</summary>
    public virtual Tensor Slope(Tensor grid, float radius)
    {
        Tensor flat = grid.reshape(-1);
        Tensor sum = zeros_like(Positions);
        Visit(radius, (index, inside, offset, r) =>
        {
            Tensor derivative = (4 * (1 - r).relu().square() - (2 - r).relu().square()) / 2;
            sum.add_(offset * (flat.index_select(0, index) * derivative * inside / r.clamp_min(1e-6f)));
        });
        return sum.mul_(2 / radius);
    }

    private static Tensor Kernel(Tensor r) => ((2 - r).relu().pow(3) - 4 * (1 - r).relu().pow(3)) / 6;

    /// <summary>For each cell of the stencil: its flat index, whether it is in the box, the offset and r.</summary>
    private void Visit(float radius, Action<Tensor, Tensor, Tensor, Tensor> visit)
    {
        Device device = Positions.device;
        int reach = (int)MathF.Ceiling(radius);
        Tensor local = Positions - (Box.Min.Column(device) + 0.5f);
        Tensor corner = local.floor();
        Tensor last = Box.Size.Column(device) - 1;
        Tensor steps = arange(1 - reach, reach + 1, float32, device);
        Tensor stencil = cartesian_prod([steps, steps, steps]).unsqueeze(2);
        for (int i = 0; i < stencil.shape[0]; i++)
        {
            using var scope = NewDisposeScope();
            Tensor cell = corner + stencil[i];
            Tensor clamped = minimum(cell.relu(), last);
            Tensor offset = (local - cell) * (2 / radius);
            visit(Box.Flatten(clamped.to(int64)), cell.eq(clamped).all(0), offset, offset.square().sum(dim: 0).sqrt());
        }
    }
}
