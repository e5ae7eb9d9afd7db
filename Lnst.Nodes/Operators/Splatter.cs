namespace Lnst.Nodes.Operators;

/// <summary>
/// Transfers between fixed particles and a box of voxels, with the radial cubic B-spline (Monaghan 2005)
/// W(r) = ((2 - r)+^3 - 4 (1 - r)+^3) / 6, where r is the distance to a voxel's centre over half the support radius.
/// Voxels outside the box are left out. Get one from <see cref="Compute.Splatter"/>.
/// </summary>
/// <remarks>This class is the tensor implementation, for any device.</remarks>
public class Splatter : TensorValue
{
    /// <summary>Keeps an average finite, and lets it fade out, in voxels that particles barely reach.</summary>
    private const float LeastWeight = 1e-5f;

    private readonly long chunkSize;

    /// <param name="positions">[3,N] xyz, in voxels.</param>
    /// <param name="box">The voxels of every grid given or returned.</param>
    /// <param name="chunkSize">The most particles that are worked on at once.</param>
    internal Splatter(Tensor positions, Box box, long chunkSize = Chunk.UsualSize)
    {
        this.chunkSize = chunkSize;
        Positions = Keep(positions.contiguous());
        Box = box;
    }

    /// <summary>The voxels of every grid given or returned.</summary>
    public Box Box { get; }

    private protected Tensor Positions { get; }

    /// <summary>The integral of W: the sum of weights where there is one particle to a voxel.</summary>
    internal static float RestWeight(float radius, bool flat) =>
        flat ? 7 * MathF.PI / 15 * MathF.Pow(radius / 2, 2) : 2 * MathF.PI / 3 * MathF.Pow(radius / 2, 3);

    /// <summary>[z,y,x]: the factor that turns a splat into a weighted average.</summary>
    public Tensor Normaliser(float radius) => Splat(null, radius).add_(LeastWeight).reciprocal_();

    /// <summary>
    /// [z,y,x]: the sum over particles of W times the [N] values, or of W alone. That is multiplied by the grid
    /// `factor`, added to the grid `offset`, and cut off below zero with `rectify`.
    /// </summary>
    public virtual Tensor Splat(
        Tensor? values, float radius, Tensor? factor = null, Tensor? offset = null, bool rectify = false)
    {
        Tensor flat = zeros(Box.Count, device: Positions.device);
        Visit(radius, (chunk, index, inside, _, r) =>
        {
            Tensor weight = Kernel(r) * inside;
            flat.index_add_(0, index, values is null ? weight : weight * chunk.Of(values), 1);
        });
        Tensor grid = flat.view(Box.Shape());
        grid = factor is null ? grid : grid.mul_(factor);
        grid = offset is null ? grid : grid.add_(offset);
        return rectify ? grid.relu_() : grid;
    }

    /// <summary>
    /// [N]: the sum over voxels of W times the grid, which is the splat's adjoint for values. The grid is first raised
    /// by the scalar `shift`, multiplied by `factor`, and cleared where `gate` is not positive.
    /// </summary>
    public virtual Tensor Gather(
        Tensor grid, float radius, Tensor? factor = null, Tensor? gate = null, Tensor? shift = null)
    {
        grid = shift is null ? grid : grid + shift;
        grid = factor is null ? grid : grid * factor;
        Tensor flat = (gate is null ? grid : grid * gate.gt(0)).reshape(-1);
        Tensor sum = zeros(Positions.shape[1], device: Positions.device);
        Visit(radius, (chunk, index, inside, _, r) =>
            chunk.Of(sum).add_(flat.gather(0, index) * Kernel(r) * inside));
        return sum;
    }

    /// <summary>[3,N]: the gradient of <see cref="Gather"/>, which is the splat's adjoint for positions.</summary>
    public virtual Tensor Slope(Tensor grid, float radius)
    {
        Tensor flat = grid.reshape(-1);
        Tensor sum = zeros_like(Positions);
        Visit(radius, (chunk, index, inside, offset, r) =>
        {
            Tensor derivative = (4 * (1 - r).clamp_min(0).square() - (2 - r).clamp_min(0).square()) / 2;
            chunk.Of(sum).add_(offset * (flat.gather(0, index) * derivative * inside / r.clamp_min(1e-6f)));
        });
        return sum.mul_(2 / radius);
    }

    private static Tensor Kernel(Tensor r) => ((2 - r).clamp_min(0).pow(3) - 4 * (1 - r).clamp_min(0).pow(3)) / 6;

    /// <summary>
    /// For each chunk of particles and voxel of the stencil: its flat index, whether it is in the box, the offset and
    /// r.
    /// </summary>
    private void Visit(float radius, Action<Chunk, Tensor, Tensor, Tensor, Tensor> visit)
    {
        Device device = Positions.device;
        int reach = (int)MathF.Ceiling(radius);
        Tensor last = Box.Size.Column(device) - 1;
        Tensor steps = arange(1 - reach, reach + 1, float32, device);
        Tensor stencil = cartesian_prod([steps, steps, steps]).unsqueeze(2);
        Chunk.ForEach(Positions.shape[1], chunkSize, chunk =>
        {
            Tensor local = chunk.Of(Positions) - (Box.Min.Column(device) + 0.5f);
            Tensor corner = local.floor();
            for (int i = 0; i < stencil.shape[0]; i++)
            {
                using var scope = NewDisposeScope();
                Tensor voxel = corner + stencil[i];
                Tensor clamped = minimum(voxel.clamp_min(0), last);
                Tensor offset = (local - voxel) * (2 / radius);
                Tensor r = offset.square().sum(dim: 0).sqrt();
                visit(chunk, Box.Flatten(clamped.to(int64)), voxel.eq(clamped).all(0), offset, r);
            }
        });
    }
}
