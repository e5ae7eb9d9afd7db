namespace Lnst.Nodes.Solvers;

/// <summary>
/// Removes a MAC velocity's divergence exactly, in a box with walls all round and an open top. The Laplacian of such
/// a box is diagonal in a product of cosine bases, so the solve is three matrix products each way.
/// </summary>
internal sealed class PressureSolver : TensorValue
{
    private readonly Tensor[] bases = new Tensor[3];
    private readonly Tensor inverseEigenvalues;

    public PressureSolver(Int3 size, Device device)
    {
        Tensor eigenvalues = zeros([size.Z, size.Y, size.X], device: device);
        for (int axis = 0; axis < 3; axis++)
        {
            // Quarter waves in y: flat at the floor, and with no pressure at the top face.
            Tensor index = arange(size[axis], float64, device);
            Tensor frequency = (index + (axis == 1 ? 0.5 : 0)) * (Math.PI / size[axis]);
            Tensor waves = outer(frequency, index + 0.5).cos();
            bases[axis] = Keep((waves / waves.square().sum(1, keepdim: true).sqrt()).to(float32));
            long[] shape = [1, 1, 1];
            shape[2 - axis] = -1;
            eigenvalues.add_((2 * frequency.cos() - 2).to(float32).view(shape));
        }

        inverseEigenvalues = Keep(eigenvalues.reciprocal());
    }

    /// <summary>Changes a [3,z,y,x] velocity in place.</summary>
    public void Project(Tensor velocity)
    {
        Tensor divergence = zeros_like(velocity[0]);
        for (int axis = 0; axis < 3; axis++)
        {
            velocity[axis].select(2 - axis, 0).zero_();

            // The faces above the last voxels are not stored: walls, and at the top whatever flows in below.
            Tensor upper = Grids.Shifted(velocity[axis], axis, 1);
            if (axis != 1)
                upper.select(2 - axis, -1).zero_();
            divergence.add_(upper).sub_(velocity[axis]);
        }

        Tensor spectrum = Transform(divergence, basis => basis).mul_(inverseEigenvalues);
        Tensor pressure = Transform(spectrum, basis => basis.t());
        for (int axis = 0; axis < 3; axis++)
            velocity[axis].sub_(pressure).add_(Grids.Shifted(pressure, axis, -1));
    }

    private Tensor Transform(Tensor grid, Func<Tensor, Tensor> matrix)
    {
        Tensor planes = matrix(bases[1]).matmul(grid.matmul(matrix(bases[0]).t()));
        return matrix(bases[2]).matmul(planes.flatten(1)).view(grid.shape);
    }
}
