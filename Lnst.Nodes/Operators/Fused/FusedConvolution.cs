namespace Lnst.Nodes.Operators.Fused;

/// <summary>A convolution, by Winograd's products where they apply, and else by unfolding its windows.</summary>
internal sealed class FusedConvolution(Tensor kernel, Tensor bias, SlidingWindow window, Func<Tensor, Tensor> keep)
    : FusedLayer(window)
{
    /// <summary>Winograd's weights take eight times their memory, which is too much for a larger layer.</summary>
    private const int MostWeights = 256 * 512 * 9;

    /// <summary>Up to here, reading those larger weights takes as long as the products that they save.</summary>
    private const int FewPixels = 128;

    private readonly Lazy<Winograd> forward = new(() => new Winograd(kernel, keep));
    private readonly Lazy<Winograd> backward = new(() => new Winograd(kernel.flip(2, 3).transpose(0, 1), keep));
    private readonly Unfolding unfolding = new(kernel, keep);

    private readonly bool byWinograd = kernel.shape[1] % Winograd.Channels == 0
        && window is { Kernel: [3, 3], Strides: [1, 1], Pads: [1, 1, 1, 1], AutoPad: "NOTSET" };

    public static bool Fits(Tensor kernel, Tensor bias, SlidingWindow window) =>
        kernel.device_type == DeviceType.CPU && window.Dilations is [1, 1] && kernel.numel() is > 0 and <= MostWeights
        && kernel.shape[0] % MatrixProducts.Columns == 0 && bias.numel() == kernel.shape[0];

    public override (Tensor Value, Adjoint Adjoint) Apply(Tensor x, Tensor? addend, bool rectify)
    {
        if (byWinograd && x.numel() / x.shape[1] > FewPixels)
        {
            return (Planes(forward.Value.Apply(Pixels(x), bias, Pixels(addend), rectify)), (gradient, sum, rectified) =>
                Planes(backward.Value.Apply(Pixels(gradient), null, Pixels(sum), false, rectified ? Pixels(x) : null)));
        }

        Windows windows = Over(x);
        return (Planes(unfolding.Apply(Pixels(x), windows, bias, Pixels(addend), rectify)), Back);

        Tensor Back(Tensor gradient, Tensor? sum, bool rectified)
        {
            Tensor own = Planes(unfolding.Adjoint(Pixels(gradient), windows, Pixels(sum)));
            return rectified ? Unrectify(own, x) : own;
        }
    }

    protected override long? Outputs(int channels) => channels == kernel.shape[1] ? kernel.shape[0] : null;
}
