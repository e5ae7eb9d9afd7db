namespace Lnst.Nodes;

/// <summary>
/// A quantity made of ordinary tensor operations, whose adjoint autograd finds. The function must capture no tensor:
/// pass constants as inputs, through <see cref="Quantity.Of"/>, so that they live as long as it does.
/// </summary>
public sealed class Formula(Func<IReadOnlyList<Tensor>, Tensor> function, params IEnumerable<Quantity> inputs)
    : Quantity(inputs)
{
    /// <inheritdoc/>
    protected internal override Evaluation Evaluate(Arguments arguments) => arguments.Autograd(function);
}
