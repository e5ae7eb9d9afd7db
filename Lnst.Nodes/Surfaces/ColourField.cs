using Lnst.Nodes.Operators;

namespace Lnst.Nodes.Surfaces;

/// <summary>
/// [z,y,x]: c(x) = sum over particles of W(x - position) / density at rest. It is about 1 within a liquid and at the
/// centre of a lone particle, however the particles are packed, and the surface is where it crosses
/// <see cref="Level"/>. W is the splatter's kernel, blurred once.
/// </summary>
internal sealed class ColourField : Quantity
{
    public const float Level = 0.3f;

    /// <summary>Voxels from a particle, beyond which W is 0.</summary>
    public const int Reach = 3;

    private const float Radius = 2;

    private readonly Box box;
    private readonly Tensor weights;
    private readonly TensorOperators operators;

    /// <param name="positions">[3,N] xyz, in voxels.</param>
    /// <param name="rest">The same before stylization.</param>
    /// <param name="box">The voxels.</param>
    /// <param name="operators">What computes.</param>
    public ColourField(Quantity positions, Tensor rest, Box box, TensorOperators operators)
        : base(positions)
    {
        (this.box, this.operators) = (box, operators);
        Splatter splatter = operators.Splatter(rest, box);
        Tensor density = splatter.Gather(Blurred(splatter.Splat(null, Radius)), Radius);
        weights = Keep(Splatter.RestWeight(Radius, flat: false) / density.clamp_min_(0.01f));
        Plain = Keep(Blurred(splatter.Splat(weights, Radius)));
    }

    /// <summary>The field of the particles at rest.</summary>
    public Tensor Plain { get; }

    /// <summary>The filter [1,2,1] / 4 along each axis, with zeros outside. It is its own adjoint.</summary>
    public static Tensor Blurred(Tensor grid)
    {
        for (int dim = 0; dim < 3; dim++)
        {
            long inner = grid.shape[dim] - 1;
            Tensor sum = grid * 0.5f;
            sum.narrow(dim, 1, inner).add_(grid.narrow(dim, 0, inner), 0.25f);
            sum.narrow(dim, 0, inner).add_(grid.narrow(dim, 1, inner), 0.25f);
            grid = sum;
        }

        return grid;
    }

    protected internal override Evaluation Evaluate(Arguments arguments)
    {
        Splatter splatter = operators.Splatter(arguments[0], box);
        return new Evaluation(
            Blurred(splatter.Splat(weights, Radius)),
            gradient => [splatter.Slope(Blurred(gradient), Radius).mul_(weights)]);
    }
}
