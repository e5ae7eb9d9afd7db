namespace Lnst.Nodes.Operators;

/// <summary>The numbers of one <see cref="TensorOperators.AdamStep"/>.</summary>
/// <param name="Momentum">The part of the mean that is kept.</param>
/// <param name="Memory">The part of the mean square that is kept.</param>
/// <param name="Size">The factor of the step, with its sign.</param>
/// <param name="Floor">Added to each root, as a fraction of their mean.</param>
internal readonly record struct AdamRates(float Momentum, float Memory, float Size, float Floor)
{
    public const float LeastRoot = 1e-16f;
}
