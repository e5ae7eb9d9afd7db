namespace Lnst.Nodes.Operators.Fused;

internal sealed partial class FusedOperators
{
    public override LayerKernel? Convolution(
        Tensor kernel, Tensor bias, SlidingWindow window, Func<Tensor, Tensor> keep) =>
        FusedConvolution.Fits(kernel, bias, window) ? new FusedConvolution(kernel, bias, window, keep) : null;

    public override LayerKernel? Stem(
        Tensor kernel, Tensor bias, SlidingWindow window, InputScale scale, Func<Tensor, Tensor> keep) =>
        FusedConvolution.Fits(kernel, bias, window) && kernel.shape[1] == 3
            ? new FusedStem(kernel, bias, window, scale, keep)
            : null;

    public override LayerKernel? MaxPool(SlidingWindow window) =>
        FusedPooling.Fits(window) ? new FusedPooling(window) : null;
}
