namespace Lnst.Nodes.Operators;

internal partial class TensorOperators
{
    /// <summary>
    /// The most samples of a perspective or a painted view that are held at once. It is several chunks, since each
    /// band of such a view has a gradient the size of the whole grid.
    /// </summary>
    public virtual long BandSize => 8 * chunkSize;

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
