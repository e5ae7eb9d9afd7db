using System.Numerics;

namespace Lnst.Nodes.Operators;

/// <summary>
/// The hot operators as plain tensor operations. They run on any device, and are the reference for the fused CPU
/// kernels that override them.
/// </summary>
/// <param name="chunkSize">The most particles, or samples of rays, that are worked on at once.</param>
internal partial class TensorOperators(long chunkSize = Chunk.UsualSize)
{
    public virtual Resampler Resampler(Matrix3x2 map, int width, int height, int samples) =>
        new(map, width, height, samples);

    /// <summary>
    /// [views,C,C]: the sum over [views,pixels,C] features of the products of two channels, with [views,pixels,1]
    /// weights.
    /// </summary>
    public virtual Tensor Gram(Tensor rows, Tensor weights) => rows.transpose(1, 2).matmul(rows * weights);

    /// <summary>The gradient for the features, from that of their <see cref="Gram"/>.</summary>
    public virtual Tensor GramAdjoint(Tensor rows, Tensor weights, Tensor gradient) =>
        rows.matmul(gradient + gradient.transpose(1, 2)).mul_(weights);

    /// <summary>
    /// [2,z,y,x] blocks: the means of the mass that a relative change adds to a density, and of the mass itself. No
    /// voxel has less than nothing, or loses more than it has.
    /// </summary>
    public virtual Tensor BlockMasses(Tensor change, Tensor density, long[] blocks)
    {
        Tensor mass = density.relu();
        return F.adaptive_avg_pool3d(stack([change.clamp_min(-1).mul_(mass), mass]), blocks);
    }

    /// <summary>Adds to a [z,y,x] grid a multiple of how far a coarser one over its space exceeds a level.</summary>
    public virtual void AddExcess(Tensor grid, Tensor coarse, float level, float weight) =>
        grid.add_(Grids.Resize(coarse.unsqueeze(0), grid.shape)[0].sub_(level).relu_(), weight);

    /// <summary>The sum over a liquid's voxels of d (d - 1)^2.</summary>
    public virtual Tensor Crowding(Tensor density) => (density - 1).square().mul_(density).Total();

    /// <summary>The gradient of <see cref="Crowding"/>, times a scalar.</summary>
    public virtual Tensor CrowdingSlope(Tensor density, Tensor weight) =>
        (density - 1).mul_((3 * density).sub_(1)).mul_(weight);

    /// <summary>
    /// Takes a gradient into Adam's running mean and mean square, and returns size * mean / (root of the square + floor
    /// * the mean root).
    /// </summary>
    public virtual Tensor AdamStep(Tensor mean, Tensor square, Tensor gradient, AdamRates rates)
    {
        mean.mul_(rates.Momentum).add_(gradient, 1 - rates.Momentum);
        square.mul_(rates.Memory).addcmul_(gradient, gradient, 1 - rates.Memory);
        Tensor root = square.sqrt().add_(AdamRates.LeastRoot);
        if (rates.Floor > 0)
            root.add_(root.Total() * (rates.Floor / root.numel()));
        return div(mean, root).mul_(rates.Size);
    }
}
