using Lnst.Nodes.Rendering;

namespace Lnst.Nodes.Surfaces;

/// <summary>
/// [1,tiles,z,y,x]: the air round a voxel, over that round a flat surface. It stands for the part of the sky that the
/// surface sees, which shows a relief where no light falls directly.
/// </summary>
internal sealed class AmbientOcclusion : Quantity
{
    /// <summary>Voxels between the 27 places that are looked at: about the radius of the smallest hollow.</summary>
    private const int Reach = 3;

    /// <summary>The mean of the field at those places, for a flat surface.</summary>
    private const float Flat = (0 + ColourField.Level + 1) / 3;

    /// <summary>A little above 1, or the first dent in a flat surface would have no gradient.</summary>
    private const float Most = 1.1f;

    private readonly Voxels voxels;

    public AmbientOcclusion(Voxels voxels)
        : base(voxels.Volume.Stored.Density) => this.voxels = Hold(voxels);

    protected internal override Evaluation Evaluate(Arguments arguments)
    {
        const float Slope = -1 / (27 * (1 - Flat));
        var (tiles, operators) = (voxels.Tiles, voxels.Operators);
        Tensor free = operators.Pack(Summed(arguments[0]), tiles).mul_(Slope).add_(1 / (1 - Flat));
        Tensor held = free.clamp(0, Most);
        return new Evaluation(held, gradient =>
            [Summed(operators.Unpack(free.eq_(held).mul_(gradient).mul_(Slope), tiles, zeros_like(arguments[0])))]);
    }

    /// <summary>The sum over those places, with zeros outside. It is its own adjoint.</summary>
    private Tensor Summed(Tensor grid) => voxels.Tiles.Region.Filtered(grid, Reach, SummedInBox);

    private static Tensor SummedInBox(Tensor grid)
    {
        foreach (int dim in Enumerable.Range(0, 3).Where(dim => grid.shape[dim] > Reach))
        {
            long inner = grid.shape[dim] - Reach;
            Tensor sum = grid.clone();
            sum.narrow(dim, Reach, inner).add_(grid.narrow(dim, 0, inner));
            sum.narrow(dim, 0, inner).add_(grid.narrow(dim, Reach, inner));
            grid = sum;
        }

        return grid;
    }
}
