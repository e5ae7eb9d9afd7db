namespace Lnst.Nodes.Loaders;

/// <summary>
/// Estimates the motion between two density grids, coarse to fine, by the demons method (Thirion 1998): move each voxel
/// along the density's gradient to close the difference, then smooth the moves.
/// </summary>
internal static class OpticalFlow
{
    /// <summary>The voxels round a block of smoke that its motion is found with.</summary>
    public const int Reach = 12;

    /// <summary>The motion is smooth, so large grids are solved at this size and enlarged.</summary>
    private const long MostCells = 150_000;

    private const int Iterations = 12;

    /// <summary>
    /// [3,z,y,x]: xyz moves in voxels, on the lower faces, that carry the first grid into the second.
    /// </summary>
    public static Tensor Between(Tensor first, Tensor second)
    {
        Tensor centred = Solve(stack([first, second]).relu_().sqrt_());
        return stack(
            Enumerable.Range(0, 3).Select(axis => (centred[axis] + Grids.Shifted(centred[axis], axis, -1)) / 2));
    }

    private static Tensor Solve(Tensor pair)
    {
        long[] shape = pair.shape[1..];
        Tensor sizes = Layout.Upload<float>([shape[2], shape[1], shape[0]], pair.device, 3, 1, 1, 1);
        Tensor flow = zeros([3, .. shape], device: pair.device);
        if (shape.Max() > 16)
        {
            long[] half = [.. shape.Select(size => (size + 1) / 2)];
            Tensor coarse = Solve(F.adaptive_avg_pool3d(pair, half));
            flow = Grids.Resize(coarse, shape) * sizes
                / Layout.Upload<float>([half[2], half[1], half[0]], pair.device, 3, 1, 1, 1);
        }

        if (pair[0].numel() > MostCells)
            return flow;

        for (int i = 0; i < Iterations; i++)
        {
            using var scope = NewDisposeScope();
            Tensor fetched = Grids.Fetch(pair[1], flow);
            Tensor difference = pair[0] - fetched;
            Tensor slope = Grids.Gradient((pair[0] + fetched) / 2);
            Tensor move = slope * (difference / (slope.square().sum(dim: 0) + difference.square() + 1e-4f));

            // Only smoke says anything about the motion, so the air takes its neighbours' and does not slow them.
            Tensor trust = pair[0] + 1e-3f;
            flow.copy_(Grids.Blur((flow + move) * trust, 1f / 3) / Grids.Blur(trust, 1f / 3));
        }

        return flow;
    }
}
