using System.Numerics;

namespace Lnst.Nodes.Operators.Fused;

/// <summary>The hot operators as multi-threaded SIMD kernels over CPU tensors' memory.</summary>
internal sealed unsafe partial class FusedOperators : TensorOperators
{
    /// <summary>Bands are computed twice, which the CPU has less time for than memory.</summary>
    public override long BandSize => long.MaxValue;

    public override Splatter Splatter(Tensor positions, Box box) => new FusedSplatter(positions, box);

    public override Resampler Resampler(Matrix3x2 map, int width, int height, int samples) =>
        FusedResampler.Fits(map)
            ? new FusedResampler(map, width, height, samples)
            : base.Resampler(map, width, height, samples);

    public override Tensor Gram(Tensor rows, Tensor weights) =>
        Grams.Fit(rows) ? Grams.Of(rows, weights) : base.Gram(rows, weights);

    public override Tensor GramAdjoint(Tensor rows, Tensor weights, Tensor gradient) => Grams.Fit(rows)
        ? Grams.Times(rows, weights, gradient + gradient.transpose(1, 2))
        : base.GramAdjoint(rows, weights, gradient);

    public override Tensor SampleCubic(Tensor grid, Box box, Tensor positions)
    {
        var cells = new Grid(grid.contiguous().Pointer<float>(), box.Size);
        var points = new Points(positions.contiguous(), box);
        Tensor result = empty(points.Count);
        float* values = result.Pointer<float>();
        Team.Ranges(points.Count, (start, end) => Interpolation.Cubic(cells, points, values, start, end));
        return result;
    }

    public override Tensor Advect(Tensor velocity, Box box, Tensor positions, float time)
    {
        if (box.Size.X < 2)
            return base.Advect(velocity, box, positions, time);
        var cells = new Grid(velocity.contiguous().Pointer<float>(), box.Size);
        var points = new Points(positions.contiguous(), box);
        Tensor result = empty(positions.shape);
        float* moves = result.Pointer<float>();
        Team.Ranges(points.Count, (start, end) => Advection.Step(cells, points, time, moves, start, end));
        return result.add_(positions);
    }

    public override Tensor March(Tensor slices, Rays rays)
    {
        var march = new RayMarch(WithAdjacentColumns(slices), rays);
        Tensor result = empty(rays.Height, rays.Width);
        float* image = result.Pointer<float>();
        Team.For(march.Bands, band => march.Forward(band, image));
        return result;
    }

    public override Tensor MarchAdjoint(Tensor slices, Rays rays, Tensor image, Tensor gradient)
    {
        slices = WithAdjacentColumns(slices);
        var march = new RayMarch(slices, rays);
        Tensor result = march.IsStraight || rays.Extinction == 0 ? empty_like(slices) : zeros_like(slices);
        var stack = new RayMarch.Stack(result);
        float* sums = image.contiguous().Pointer<float>();
        float* weights = gradient.contiguous().Pointer<float>();

        if (rays.Extinction == 0)
        {
            Team.For(rays.Size.Z, step => march.Smear(step, weights, stack));
            return result;
        }

        // Sheared rows write to their neighbours' voxels too, so even and odd bands take turns.
        int turns = march.IsStraight ? 1 : 2;
        for (int turn = 0; turn < turns; turn++)
        {
            int bands = (march.Bands + turns - 1 - turn) / turns;
            Team.For(bands, i => march.Backward(turns * i + turn, sums, weights, stack));
        }

        return result;
    }

    public override Tensor BlockMasses(Tensor change, Tensor density, long[] blocks)
    {
        Tensor result = empty([2, .. blocks]);
        var (changes, cells) = (Grid.Of(change), Grid.Of(density));
        var (added, masses) = (Grid.Of(result[0]), Grid.Of(result[1]));
        Team.For(added.Height * added.Depth, row => BlockMeans.Masses(changes, cells, added, masses, row));
        return result;
    }

    public override void AddExcess(Tensor grid, Tensor coarse, float level, float weight)
    {
        ArgumentOutOfRangeException.ThrowIfEqual(grid.is_contiguous(), false, nameof(grid));
        var (fine, blocks) = (Grid.Of(grid), Grid.Of(coarse));
        Team.For(fine.Depth, z => BlockMeans.AddExcess(fine, blocks, level, weight, z));
    }

    public override Tensor Crowding(Tensor density)
    {
        float* cells = density.contiguous().Pointer<float>();
        int count = checked((int)density.numel());
        float[] sums = new float[count / Team.Grain + 1];
        Team.Ranges(count, (start, end) => sums[start / Team.Grain] = Fused.Crowding.Sum(cells, start, end));
        return full([], sums.Sum(), float32);
    }

    public override Tensor CrowdingSlope(Tensor density, Tensor weight)
    {
        Tensor result = empty(density.shape);
        float* cells = density.contiguous().Pointer<float>(), slopes = result.Pointer<float>();
        float factor = weight.item<float>();
        Team.Ranges((int)density.numel(), (start, end) => Fused.Crowding.Slope(cells, factor, slopes, start, end));
        return result;
    }

    public override Tensor AdamStep(Tensor mean, Tensor square, Tensor gradient, AdamRates rates)
    {
        if (rates.Floor > 0)
            return base.AdamStep(mean, square, gradient, rates);
        Tensor result = empty(mean.shape);
        float* means = mean.Pointer<float>(), squares = square.Pointer<float>(), steps = result.Pointer<float>();
        float* gradients = gradient.expand(mean.shape).contiguous().Pointer<float>();
        Team.Ranges(checked((int)mean.numel()), (start, end) =>
            AdamKernel.Step(means + start, squares + start, gradients + start, steps + start, end - start, rates));
        return result;
    }

    public override Tensor Centres(Box box, Tensor flat) => VoxelBinning.Centres(box, flat);

    public override (Tensor Order, Tensor Spare) SortIntoVoxels(
        Tensor positions, Box box, Tensor density, float threshold) =>
        VoxelBinning.SortIntoVoxels(positions, box, density, threshold);

    /// <summary>Ids are mostly consecutive, and then a table is far faster than sorting.</summary>
    public override Tensor Match(Tensor ids, Tensor others)
    {
        int count = checked((int)others.shape[0]);
        if (count == 0)
            return base.Match(ids, others);
        var (least, most) = (others.min().item<long>(), others.max().item<long>());
        if ((ulong)(most - least) > 16UL * (ulong)count)
            return base.Match(ids, others);

        int* table = full(most - least + 1, -1, int32).Pointer<int>();
        long* keys = others.contiguous().Pointer<long>();
        Team.Ranges(count, (start, end) =>
        {
            for (int i = start; i < end; i++)
                table[keys[i] - least] = i;
        });
        Tensor result = empty(ids.shape, int64);
        long* wanted = ids.contiguous().Pointer<long>();
        long* found = result.Pointer<long>();
        Team.Ranges(checked((int)ids.shape[0]), (start, end) =>
        {
            for (int i = start; i < end; i++)
                found[i] = wanted[i] >= least && wanted[i] <= most ? table[wanted[i] - least] : -1;
        });
        return result;
    }

    private static Tensor WithAdjacentColumns(Tensor slices) => slices.stride(2) == 1 ? slices : slices.contiguous();
}
