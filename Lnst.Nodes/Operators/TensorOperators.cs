using System.Numerics;

namespace Lnst.Nodes.Operators;

/// <summary>
/// The hot operators as plain tensor operations. They run on any device, and are the reference for the fused CPU
/// kernels that override them.
/// </summary>
/// <param name="chunkSize">The most particles, or samples of rays, that are worked on at once.</param>
internal class TensorOperators(long chunkSize = Chunk.UsualSize)
{
    /// <summary>
    /// The most samples of a perspective or a painted view that are held at once. It is several chunks, since each
    /// band of such a view has a gradient the size of the whole grid.
    /// </summary>
    public virtual long BandSize => 8 * chunkSize;

    public virtual Splatter Splatter(Tensor positions, Box box) => new(positions, box, chunkSize);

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

    /// <summary>[N]: a [z,y,x] grid at [3,N] positions, by Catmull-Rom interpolation. Edge cells repeat.</summary>
    public virtual Tensor SampleCubic(Tensor grid, Box box, Tensor positions) =>
        InChunks(empty(positions.shape[1], device: grid.device), positions, some => Cubic(grid, box, some));

    /// <summary>[3,N]: positions after one RK4 step through a [3,z,y,x] velocity on the cells' lower faces.</summary>
    public virtual Tensor Advect(Tensor velocity, Box box, Tensor positions, float time) =>
        InChunks(empty_like(positions), positions, some => RungeKutta(velocity, box, some, time));

    /// <summary>
    /// [height,width]: the sum along each ray of d_k T_k, with T_k = exp(-extinction (d_0 + ... + d_k)).
    /// </summary>
    public virtual Tensor March(Tensor slices, Rays rays)
    {
        Tensor image = zeros(rays.Height, rays.Width, device: slices.device);
        Cross(slices, rays, (_, samples, light) => image.add_((samples * light).sum(dim: 0)));
        return image;
    }

    /// <summary>
    /// The gradient for the slices, given what <see cref="March"/> returned and the gradient of that:
    /// dI/dd_k = T_k - extinction * (what slice k and those behind it add to I).
    /// </summary>
    public virtual Tensor MarchAdjoint(Tensor slices, Rays rays, Tensor image, Tensor gradient)
    {
        Tensor result = empty_like(slices);
        Tensor left = image.clone();
        Cross(slices, rays, (chunk, samples, light) =>
        {
            Tensor added = samples * light;
            Tensor behind = left + added - added.cumsum(0);
            left.sub_(added.sum(dim: 0));
            using var recording = enable_grad();
            Tensor leaf = slices.narrow(0, chunk.Start, chunk.Length).detach().requires_grad_();
            Tensor bySample = light.add(behind, -rays.Extinction).mul_(gradient);
            result.narrow(0, chunk.Start, chunk.Length)
                .copy_(autograd.grad([Shear(leaf, rays, (int)chunk.Start)], [leaf], [bySample])[0]);
        });
        return result;
    }

    /// <summary>
    /// A [z,y,x] grid plus a change with cells twice as wide, whose first cell starts `lead` of the grid's cells
    /// earlier. The sum is cut off at 0, or at the grid where that is negative. Autograd can differentiate this one.
    /// </summary>
    public virtual Tensor AddEnlarged(Tensor grid, Tensor change, Int3 lead) =>
        maximum(grid + Grids.Enlarged(change.unsqueeze(0), lead, grid.shape)[0], grid.clamp_max(0));

    /// <summary>
    /// [2,z,y,x] blocks: the means of the mass that a relative change adds to a density, and of the mass itself. No
    /// cell has less than nothing, or loses more than it has.
    /// </summary>
    public virtual Tensor BlockMasses(Tensor change, Tensor density, long[] blocks)
    {
        Tensor mass = density.relu();
        return F.adaptive_avg_pool3d(stack([change.clamp_min(-1).mul_(mass), mass]), blocks);
    }

    /// <summary>Adds to a [z,y,x] grid a multiple of how far a coarser one over its space exceeds a level.</summary>
    public virtual void AddExcess(Tensor grid, Tensor coarse, float level, float weight) =>
        grid.add_(Grids.Resize(coarse.unsqueeze(0), grid.shape)[0].sub_(level).relu_(), weight);

    /// <summary>The sum over a liquid's cells of d (d - 1)^2.</summary>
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

    /// <summary>[3,N]: the centres of the cells with the given flat indices.</summary>
    public virtual Tensor Centres(Box box, Tensor flat) => box.Centres(flat);

    /// <summary>
    /// The first two particles of each cell whose flat density is above half a threshold, in the cells' order. All are
    /// spare but the first of a cell above the whole threshold.
    /// </summary>
    public virtual (Tensor Order, Tensor Spare) Tenants(Tensor positions, Box box, Tensor density, float threshold)
    {
        Tensor local = (positions - box.Min.Column(positions.device)).floor_();
        Tensor clamped = minimum(local.relu(), box.Size.Column(positions.device) - 1);
        Tensor moved = (local - clamped).abs_().sum(dim: 0);
        var (cells, order) = box.Flatten(clamped.to(int32)).masked_fill_(moved.ne(0), -1).sort(stable: true);
        Tensor Behind(int places) => F.pad(cells, [places, 0], value: -1).narrow(0, 0, cells.shape[0]);

        Tensor here = density.take(cells.relu().to(int64));
        Tensor stays = cells.ne(Behind(2)).logical_and_(here.gt(threshold / 2));
        return (order.masked_select(stays), cells.eq(Behind(1)).logical_or_(here.le(threshold)).masked_select(stays));
    }

    /// <summary>[N]: for each id, its index among the other ids, or -1.</summary>
    public virtual Tensor Match(Tensor ids, Tensor others)
    {
        if (others.shape[0] == 0)
            return full_like(ids, -1);
        var (sorted, order) = others.sort();
        Tensor at = searchsorted(sorted, ids).clamp_max_(others.shape[0] - 1);
        return order.index_select(0, at).masked_fill_(sorted.index_select(0, at).ne(ids), -1);
    }

    /// <summary>[step,rows,width]: what rows of rays meet in the slices from a first one on, nearest first.</summary>
    public static Tensor Shear(Tensor slices, Rays rays, int first = 0, Chunk? rows = null)
    {
        Chunk band = rows ?? new Chunk(0, rays.Height);
        if (rays.RowShear == 0 && rays.ColumnShear == 0)
        {
            slices = band.Length == rays.Height ? slices : slices.narrow(1, band.Start, band.Length);
        }
        else
        {
            Tensor Unit(Chunk part, int size, Func<int, float> shift)
            {
                float[] shifts = [.. Enumerable.Range(first, (int)slices.shape[0]).Select(shift)];
                Tensor at = Layout.Upload<float>(shifts, slices.device, shifts.Length, 1)
                    + arange(part.Start, part.Start + part.Length, float32, slices.device);
                return (at + 0.5f) * (2f / size) - 1;
            }

            IList<Tensor> both = broadcast_tensors(
                Unit(new Chunk(0, rays.Width), rays.Size.X, rays.Column).unsqueeze(1),
                Unit(band, rays.Size.Y, rays.Row).unsqueeze(2));
            slices = F.grid_sample(slices.unsqueeze(1), stack(both, 3), align_corners: false).squeeze(1);
        }

        return rays.Backwards && slices.shape[0] > 1 ? slices.flip(0) : slices;
    }

    private static Tensor Cubic(Tensor grid, Box box, Tensor positions)
    {
        Tensor local = positions - (box.Min.Column(grid.device) + 0.5f);
        Tensor corner = local.floor();
        Tensor t = local - corner;
        Tensor last = box.Size.Column(grid.device) - 1;
        Tensor[] weights =
        [
            ((2 - t) * t - 1) * t / 2, ((3 * t - 5) * t * t + 2) / 2,
            ((4 - 3 * t) * t + 1) * t / 2, (t - 1) * t * t / 2,
        ];
        Tensor[] cells = [.. Enumerable.Range(-1, 4).Select(step => minimum((corner + step).relu(), last).to(int64))];
        Tensor flat = grid.reshape(-1);
        Tensor sum = zeros(positions.shape[1], device: grid.device);
        for (int tap = 0; tap < 64; tap++)
        {
            using var scope = NewDisposeScope();
            var (x, y, z) = (tap % 4, tap / 4 % 4, tap / 16);
            Tensor index = box.Flatten(stack([cells[x][0], cells[y][1], cells[z][2]]));
            sum.add_(flat.gather(0, index) * weights[x][0] * weights[y][1] * weights[z][2]);
        }

        return sum;
    }

    private static Tensor RungeKutta(Tensor velocity, Box box, Tensor positions, float time)
    {
        Tensor origin = box.Min.Column(positions.device);
        Tensor half = box.Size.Column(positions.device) / 2;
        Tensor toFace = eye(3, device: positions.device).unsqueeze(2) / 2;

        // The three components are a batch, each with its own half-cell shift.
        Tensor At(Tensor where)
        {
            Tensor unit = ((where - origin + toFace) / half - 1).transpose(1, 2).reshape(3, 1, 1, -1, 3);
            return F.grid_sample(
                velocity.unsqueeze(1), unit, GridSampleMode.Bilinear, GridSamplePaddingMode.Border, false)
                .view(3, -1);
        }

        Tensor k1 = At(positions);
        Tensor k2 = At(positions.add(k1, time / 2));
        Tensor k3 = At(positions.add(k2, time / 2));
        Tensor k4 = At(positions.add(k3, time));
        return positions.add(k1 + 2 * (k2 + k3) + k4, time / 6);
    }

    private Tensor InChunks(Tensor result, Tensor positions, Func<Tensor, Tensor> compute)
    {
        Chunk.ForEach(positions.shape[1], chunkSize, chunk => chunk.Of(result).copy_(compute(chunk.Of(positions))));
        return result;
    }

    /// <summary>Visits runs of slices, nearest first, with their [step,height,width] samples and T.</summary>
    private void Cross(Tensor slices, Rays rays, Action<Chunk, Tensor, Tensor> visit)
    {
        Tensor passed = zeros(rays.Height, rays.Width, device: slices.device);
        Chunk.ForEach(rays.Size.Z, Math.Max(1, chunkSize / passed.numel()), steps =>
        {
            Chunk chunk = rays.Backwards ? steps with { Start = rays.Size.Z - steps.Start - steps.Length } : steps;
            Tensor samples = Shear(slices.narrow(0, chunk.Start, chunk.Length), rays, (int)chunk.Start);
            Tensor depth = samples.cumsum(0).add_(passed);
            passed.copy_(depth[-1]);
            visit(chunk, samples, depth.mul_(-rays.Extinction).exp_());
        });
    }
}
