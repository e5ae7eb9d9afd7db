using Lnst.Nodes.Operators;

namespace Lnst.Nodes;

/// <summary>d = sum over particles of mass * W: a liquid's density as a function of its particles' positions.</summary>
internal sealed class SphSum(Quantity positions, Box box, float mass, TensorOperators operators) : Quantity(positions)
{
    public const float Radius = 2;

    protected internal override Evaluation Evaluate(Arguments arguments)
    {
        Splatter splatter = operators.Splatter(arguments[0], box);
        return new Evaluation(
            splatter.Splat(full(arguments[0].shape[1], mass, float32, arguments[0].device), Radius),
            gradient => [splatter.Slope(gradient, Radius).mul_(mass)]);
    }
}
