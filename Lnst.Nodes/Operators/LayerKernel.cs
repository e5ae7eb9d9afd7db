namespace Lnst.Nodes.Operators;

/// <summary>From a result's gradient to the input's.</summary>
/// <param name="gradient">The result's.</param>
/// <param name="sum">What the input has already, which is added.</param>
/// <param name="rectified">Whether to go on through a ReLU that made the input, which saves a pass.</param>
internal delegate Tensor Adjoint(Tensor gradient, Tensor? sum, bool rectified = false);

/// <summary>
/// A back end's own implementation of a network's layer, with the sum and the ReLU that may follow it. Autograd does
/// not know it. Tensors are [views,channels,height,width].
/// </summary>
internal abstract class LayerKernel
{
    /// <summary>Whether it can do the layer for this input and addend.</summary>
    public abstract bool Accepts(Tensor x, Tensor? addend);

    /// <summary>The result, and the adjoint for its gradient before the ReLU.</summary>
    public abstract (Tensor Value, Adjoint Adjoint) Apply(Tensor x, Tensor? addend, bool rectify);

    /// <summary>The gradient before the ReLU, from its result and the gradient of that.</summary>
    public abstract Tensor Unrectify(Tensor gradient, Tensor result);
}
