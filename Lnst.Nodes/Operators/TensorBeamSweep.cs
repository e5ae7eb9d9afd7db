namespace Lnst.Nodes.Operators;

/// <summary>
/// A <see cref="BeamSweep"/> of tensor operations, for any device. A layer's tiles are laid out over the rectangle
/// round them, and resampled by two matrix products.
/// </summary>
internal sealed class TensorBeamSweep(Tiles tiles, Beam beam) : BeamSweep(tiles, beam)
{
    private const int Side = Tiles.Side;

    public override Tensor Accumulate(Tensor values, bool backwards = false, float start = 0)
    {
        Tensor sums = full([Beam.Rows, Beam.Columns], start, float32, values.device);
        return Sweep(values, backwards, samples =>
        {
            Tensor upTo = samples.cumsum(1).add_(sums);
            sums.copy_(upTo[0][-1]);
            return upTo.add_(samples, -0.5f);
        });
    }

    public override Tensor Composite(Tensor extinction, Tensor? radiance, Tensor lengths)
    {
        Tensor values = radiance is null ? extinction : cat([extinction, radiance]);
        long channels = values.shape[0] - 1;
        Tensor picture = zeros([1 + channels, Beam.Rows, Beam.Columns], device: values.device);
        Sweep(values, backwards: false, samples =>
        {
            Tensor depth = samples.mul_(lengths)[0];
            Tensor light = Transmittance(depth.cumsum(0).sub_(depth).add_(picture[0]));
            samples.narrow(0, 1, channels).mul_(light.mul_(Escaping(depth).Share));
            picture.add_(samples.sum(dim: 1));
            return null;
        });
        return picture;
    }

    public override Tensor CompositeAdjoint(
        Tensor extinction, Tensor radiance, Tensor lengths, Tensor picture, Tensor gradient)
    {
        Tensor remaining = picture[0].clone(), behind = -gradient[0];
        Tensor weights = gradient.narrow(0, 1, radiance.shape[0]).unsqueeze(1);
        return Sweep(cat([extinction, radiance]), backwards: true, samples =>
        {
            Tensor depth = samples.mul_(lengths)[0], before = remaining - depth.cumsum(0);
            Tensor light = Transmittance(before);
            Tensor sent = (samples.narrow(0, 1, radiance.shape[0]) * weights).sum(dim: 0);
            var (share, slope) = Escaping(depth);
            Tensor seen = light * share * sent, dimmed = seen.cumsum(0).add_(behind);
            remaining.copy_(before[-1]);
            behind.copy_(dimmed[-1]);
            return cat([(light * slope * sent - dimmed + seen).unsqueeze(0), weights * (light * share)]).mul_(lengths);
        });
    }

    private static Tensor Transmittance(Tensor depth) => depth.clamp_max(Opaque).neg_().exp_();

    /// <summary>(1 - exp(-x)) / x, and its derivative.</summary>
    private static (Tensor Share, Tensor Slope) Escaping(Tensor x)
    {
        Tensor thin = x.lt(Thin), through = Transmittance(x), share = (1 - through) / x;
        return (where(thin, 1 - x * (0.5f - x / 6), share),
            where(thin, x * (1f / 3 - x / 8) - 0.5f, (through - share) / x));
    }

    /// <summary>
    /// Gives `scan` each layer's [channels,slices,rows,columns] samples, and takes what it returns back to the voxels.
    /// </summary>
    private Tensor Sweep(Tensor values, bool backwards, Func<Tensor, Tensor?> scan)
    {
        Tensor result = empty_like(values);
        long channels = values.shape[0];
        long[] order = [0, 1, 4 - Beam.Axis, 4 - Beam.RowAxis, 4 - Beam.ColumnAxis];
        foreach (var (slots, slices) in Layers(backwards))
        {
            using var scope = NewDisposeScope();
            var (toColumns, columns) = Weights(slots, slices, Beam.ColumnAxis, values.device);
            var (toRows, rows) = Weights(slots, slices, Beam.RowAxis, values.device);
            var (width, height) = (toColumns.shape[2] / Side, toRows.shape[2] / Side);
            Tensor Indices(IEnumerable<long> all) => Layout.Upload<long>([.. all], values.device, slots.Length);
            Tensor chosen = Indices(slots.Select(slot => (long)slot));
            Tensor places = Indices(rows.Zip(columns, (row, column) => row * width + column));
            Tensor InOrder(Tensor cubes) => slices[0] < slices[1] ? cubes : cubes.flip(2);

            Tensor slab = zeros([channels, height * width, Side, Side, Side], device: values.device)
                .index_copy_(1, places, InOrder(values.index_select(1, chosen).permute(order)))
                .view(channels, height, width, Side, Side, Side).permute(0, 3, 1, 4, 2, 5)
                .reshape(channels, Side, height * Side, width * Side);
            if (scan(toRows.matmul(slab).matmul(toColumns.transpose(1, 2))) is not { } returned)
                continue;
            Tensor cubes = toRows.transpose(1, 2).matmul(returned).matmul(toColumns)
                .view(channels, Side, height, Side, width, Side).permute(0, 2, 4, 1, 3, 5).flatten(1, 2);
            result.permute(order).index_copy_(1, chosen, InOrder(cubes.index_select(1, places)));
        }

        return result;
    }

    /// <summary>Along an axis: the [slices,rays,voxels] bilinear weights, and each tile's place.</summary>
    private (Tensor Weights, int[] Places) Weights(int[] slots, int[] slices, int axis, Device device)
    {
        int[] corners = [.. slots.Select(slot => Tiles.Corners[slot][axis])];
        var (low, side) = (corners.Min(), axis == Beam.ColumnAxis ? 0 : 1);
        Tensor Each(Func<(System.Numerics.Vector2 First, float Pitch), float> number) =>
            Layout.Upload<float>([.. slices.Select(Beam.Crossing).Select(number)], device, Side, 1, 1);
        Tensor pitch = Each(crossing => crossing.Pitch);
        Tensor rays = arange(side == 0 ? Beam.Columns : Beam.Rows, float32, device).view(-1, 1) * pitch
            + Each(crossing => crossing.First[side] - low - 0.5f);
        Tensor tents = (1 - (rays - arange(corners.Max() + Side - low, float32, device)).abs_()).relu_();
        return (tents.mul_(pitch.gt(0)), [.. corners.Select(corner => (corner - low) / Side)]);
    }
}
