namespace Lnst.Nodes.Operators;

internal partial class TensorOperators
{
    public virtual Splatter Splatter(Tensor positions, Box box) => new(positions, box, chunkSize);

    /// <summary>[N]: a [z,y,x] grid at [3,N] positions, by Catmull-Rom interpolation. Edge voxels repeat.</summary>
    public virtual Tensor SampleCubic(Tensor grid, Box box, Tensor positions) =>
        InChunks(empty(positions.shape[1], device: grid.device), positions, some => Cubic(grid, box, some));

    /// <summary>[3,N]: positions after one RK4 step through a [3,z,y,x] velocity on the voxels' lower faces.</summary>
    public virtual Tensor Advect(Tensor velocity, Box box, Tensor positions, float time) =>
        InChunks(empty_like(positions), positions, some => RungeKutta(velocity, box, some, time));

    /// <summary>[3,N]: the centres of the voxels with the given flat indices.</summary>
    public virtual Tensor Centres(Box box, Tensor flat) => box.Centres(flat);

    /// <summary>
    /// The first two particles of each voxel whose flat density is above half a threshold, in the voxels' order. All
    /// are spare but the first of a voxel above the whole threshold.
    /// </summary>
    public virtual (Tensor Order, Tensor Spare) SortIntoVoxels(
        Tensor positions, Box box, Tensor density, float threshold)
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

        // The three components are a batch, each with its own half-voxel shift.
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
}
