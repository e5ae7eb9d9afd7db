namespace Lnst.Nodes;

/// <summary>Differences and filters on [...,z,y,x] grids. Axis 0 is x. Edge voxels repeat.</summary>
internal static class Grids
{
    /// <summary>Each voxel's neighbour one step (+1 or -1) along an axis.</summary>
    public static Tensor Shifted(Tensor grid, int axis, int step)
    {
        int dim = -1 - axis;
        long size = grid.size(dim);
        return step > 0
            ? cat([grid.narrow(dim, 1, size - 1), grid.narrow(dim, size - 1, 1)], dim)
            : cat([grid.narrow(dim, 0, 1), grid.narrow(dim, 0, size - 1)], dim);
    }

    public static Tensor Derivative(Tensor grid, int axis) =>
        Shifted(grid, axis, 1).sub_(Shifted(grid, axis, -1)).mul_(0.5f);

    /// <summary>[3,...] xyz, by central differences.</summary>
    public static Tensor Gradient(Tensor grid) => stack(Enumerable.Range(0, 3).Select(axis => Derivative(grid, axis)));

    /// <summary>[3,...]: the curl of a field whose first three channels are xyz.</summary>
    public static Tensor Curl(Tensor field) => Cross((along, component) => Derivative(field[component], along));

    /// <summary>
    /// [3,...]: the cross product of two vectors, given the product of a component of each as a new tensor.
    /// </summary>
    public static Tensor Cross(Func<int, int, Tensor> product) =>
        stack(Enumerable.Range(1, 3).Select(a => product(a % 3, (a + 1) % 3).sub_(product((a + 1) % 3, a % 3))));

    /// <summary>
    /// A [z,y,x] grid read trilinearly at each voxel's centre plus a [3,z,y,x] move. Autograd can differentiate it.
    /// </summary>
    public static Tensor Fetch(Tensor grid, Tensor moves)
    {
        var box = new Box(default, new Int3((int)grid.shape[2], (int)grid.shape[1], (int)grid.shape[0]));
        Tensor at = box.Centres(arange(box.Count, int64, grid.device)) + moves.reshape(3, -1);
        Tensor unit = (at / box.Size.Column(grid.device) * 2 - 1).t().reshape([1, .. grid.shape, 3]);
        return F.grid_sample(
            grid.reshape([1, 1, .. grid.shape]), unit, padding_mode: GridSamplePaddingMode.Border, align_corners: false)
            .view(grid.shape);
    }

    /// <summary>
    /// The filter [side, 1 - 2 side, side] along each axis. It keeps the sum, and is its own adjoint.
    /// </summary>
    public static Tensor Blur(Tensor grid, float side)
    {
        for (int axis = 0; axis < 3; axis++)
            grid = Shifted(grid, axis, 1).add_(Shifted(grid, axis, -1)).mul_(side).add_(grid, 1 - 2 * side);
        return grid;
    }

    /// <summary>
    /// A [channels,z,y,x] grid on voxels half as wide: those of a [z,y,x] shape, from voxel `lead` on.
    /// </summary>
    public static Tensor Enlarged(Tensor grid, Int3 lead, long[] shape) => Enumerable.Range(0, 3).Aggregate(
        Resize(grid, [.. grid.shape[1..].Select(side => 2 * side)]),
        (part, axis) => part.narrow(-1 - axis, lead[axis], shape[2 - axis]));

    /// <summary>
    /// A [z,y,x] grid on voxels that are some times finer along each axis, by Catmull-Rom interpolation. Its values lie
    /// at the voxels' centres, or on their lower `faces` along one axis.
    /// </summary>
    public static Tensor Refined(Tensor grid, Int3 ratio, int faces = -1)
    {
        foreach (int axis in Enumerable.Range(0, 3).Where(axis => ratio[axis] > 1))
        {
            using var scope = NewDisposeScope();
            var (dim, size) = (2 - axis, grid.size(2 - axis));
            Tensor padded = grid.index_select(dim, arange(-2, size + 2, int64, grid.device).clamp_(0, size - 1));
            Tensor fine =
                empty([.. grid.shape[..(dim + 1)], ratio[axis], .. grid.shape[(dim + 1)..]], device: grid.device);
            for (int phase = 0; phase < ratio[axis]; phase++)
            {
                float at = axis == faces ? (float)phase / ratio[axis] : (phase + 0.5f) / ratio[axis] - 0.5f;
                float t = at - MathF.Floor(at);
                Tensor Tap(int tap) => padded.narrow(dim, (at < 0 ? 0 : 1) + tap, size);
                fine.select(dim + 1, phase).copy_((Tap(0) * (((2 - t) * t - 1) * t / 2))
                    .add_(Tap(1), ((3 * t - 5) * t * t + 2) / 2)
                    .add_(Tap(2), ((4 - 3 * t) * t + 1) * t / 2)
                    .add_(Tap(3), (t - 1) * t * t / 2));
            }

            grid = fine.flatten(dim, dim + 1).MoveToOuterDisposeScope();
        }

        return grid;
    }

    /// <summary>A [channels,z,y,x] grid over the same space with another [z,y,x] shape, trilinearly.</summary>
    public static Tensor Resize(Tensor grid, long[] shape) =>
        F.interpolate(grid.unsqueeze(0), shape, mode: InterpolationMode.Trilinear, align_corners: false)[0];
}
