using System.Numerics;
using Lnst.Nodes.Rendering;

namespace Lnst.Nodes.Surfaces;

/// <summary>[3,tiles,z,y,x] xyz in the world: -grad c / |grad c| of the density c, by central differences.</summary>
internal sealed class Normals : Quantity
{
    /// <summary>Where the field is flatter than this the normal shrinks, and does not spin.</summary>
    private const float Flat = 0.02f;

    private readonly Voxels voxels;

    public Normals(Voxels voxels)
        : base(voxels.Volume.Stored.Density) => this.voxels = Hold(voxels);

    protected internal override Evaluation Evaluate(Arguments arguments)
    {
        var (tiles, operators, field) = (voxels.Tiles, voxels.Operators, arguments[0]);
        Matrix4x4 toWorld = voxels.Volume.CellsToWorld with { Translation = default };
        Matrix4x4 turn = toWorld * Matrix4x4.CreateScale(1 / toWorld.X.Length());
        Tensor Turned(Tensor vectors, Matrix4x4 map) =>
            map.IsIdentity ? vectors : vectors.view(3, -1).Transformed(map).view(vectors.shape);
        static Tensor Dot(Tensor a, Tensor b) => (a[0] * b[0]).addcmul_(a[1], b[1], 1).addcmul_(a[2], b[2], 1);

        Tensor falls = tiles.Region.Filtered(field, 1, Falls);
        Tensor normals = Turned(operators.Pack(falls, tiles), turn);
        Tensor inverse = Dot(normals, normals).add_(Flat * Flat).sqrt_().reciprocal_();
        return new Evaluation(normals.mul_(inverse), gradient =>
        {
            Tensor across = gradient.addcmul(normals, Dot(gradient, normals), -1).mul_(inverse);
            Tensor dense = operators.Unpack(Turned(across, Matrix4x4.Transpose(turn)), tiles, falls.zero_());
            return [tiles.Region.Filtered(dense, 1, FallsAdjoint)];
        });
    }

    private static Tensor Falls(Tensor field)
    {
        Tensor falls = zeros([3, .. field.shape], device: field.device);
        for (int axis = 0; axis < 3; axis++)
            AddFall(falls[axis], field, axis, 1);
        return falls;
    }

    private static Tensor FallsAdjoint(Tensor falls)
    {
        Tensor sum = zeros_like(falls[0]);
        for (int axis = 0; axis < 3; axis++)
            AddFall(sum, falls[axis], axis, -1);
        return sum;
    }

    /// <summary>Adds sign * (previous - next) along an axis. The other sign gives the adjoint.</summary>
    private static void AddFall(Tensor sum, Tensor grid, int axis, float sign)
    {
        var (dim, inner) = (2 - axis, grid.shape[2 - axis] - 1);
        sum.narrow(dim, 1, inner).add_(grid.narrow(dim, 0, inner), sign);
        sum.narrow(dim, 0, inner).add_(grid.narrow(dim, 1, inner), -sign);
    }
}
