namespace Lnst.Nodes;

/// <summary>Differences and filters on [...,z,y,x] grids. Axis 0 is x. Edge cells repeat.</summary>
internal static class Grids
{
    /// <summary>Each cell's neighbour one step (+1 or -1) along an axis.</summary>
    public static Tensor Shifted(Tensor grid, int axis, int step)
    {
        int dim = -1 - axis;
        long size = grid.size(dim);
        return step > 0
            ? cat([grid.narrow(dim, 1, size - 1), grid.narrow(dim, size - 1, 1)], dim)
            : cat([grid.narrow(dim, 0, 1), grid.narrow(dim, 0, size - 1)], dim);
    }

    public static Tensor Derivative(Tensor grid, int axis) => Shifted(grid, axis, 1).sub_(Shifted(grid, axis, -1)).mul_(0.5f);

    /// <summary>[3,...] xyz, by central differences.</summary>
    public static Tensor Gradient(Tensor grid) => stack(Enumerable.Range(0, 3).Select(axis => Derivative(grid, axis)));

    /// <summary>The filter [side, 1 - 2 side, side] along each axis. It keeps the sum, and is its own adjoint.</summary>
    public static Tensor Blur(Tensor grid, float side)
    {
        for (int axis = 0; axis < 3; axis++)
            grid = Shifted(grid, axis, 1).add_(Shifted(grid, axis, -1)).mul_(side).add_(grid, 1 - 2 * side);
        return grid;
    }

    /// <summary>A [channels,z,y,x] grid over the same space with another [z,y,x] shape, trilinearly.</summary>
    public static Tensor Resize(Tensor grid, long[] shape) =>
        F.interpolate(grid.unsqueeze(0), shape, mode: InterpolationMode.Trilinear, align_corners: false)[0];
}
