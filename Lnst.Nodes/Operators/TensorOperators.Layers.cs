namespace Lnst.Nodes.Operators;

/// <summary>
/// Kernels for a network's layers. Null leaves a layer to libtorch. `keep` keeps a tensor for the network's life.
/// </summary>
internal partial class TensorOperators
{
    public virtual LayerKernel? Convolution(
        Tensor kernel, Tensor bias, SlidingWindow window, Func<Tensor, Tensor> keep) => null;

    /// <summary>The preprocessing together with the convolution that reads the picture.</summary>
    public virtual LayerKernel? Stem(
        Tensor kernel, Tensor bias, SlidingWindow window, InputScale scale, Func<Tensor, Tensor> keep) => null;

    public virtual LayerKernel? MaxPool(SlidingWindow window) => null;
}
