using Lnst.Nodes.Operators;

namespace Lnst.Nodes.Networks;

/// <summary>
/// The convolution that reads the picture. oneDNN fills its vectors with channels, so three channels leave them
/// mostly empty. Here the columns of each window become channels, and the kernel is one column wide.
/// </summary>
internal sealed class FirstConvolution
{
    private readonly SlidingWindow window;
    private readonly Tensor forColour;
    private readonly Tensor forGrey;
    private readonly Tensor bias;

    public FirstConvolution(
        Tensor kernel, Tensor bias, SlidingWindow window, InputScale scale, Func<Tensor, Tensor> keep)
    {
        Tensor OneColumn(Tensor taps) => keep(Layer.ChannelsLast(taps.transpose(2, 3).flatten(1, 2).unsqueeze(3)));
        this.window = window;
        this.bias = bias;
        forColour = OneColumn(kernel);
        forGrey = OneColumn(scale.GreyKernel(kernel));
    }

    /// <summary>Convolves a preprocessed picture.</summary>
    public Tensor Colour(Tensor input) => Convolve(input, forColour);

    /// <summary>
    /// Preprocesses and convolves a grey picture g. Channel c of the input is gain_c g + offset_c inside the picture
    /// and 0 in the padding, so the result is (sum_c gain_c K_c) * g + (sum_c offset_c K_c) * inside + bias.
    /// </summary>
    public Tensor Grey(Tensor grey) => Convolve(cat([grey, ones_like(grey)], 1), forGrey);

    private Tensor Convolve(Tensor planes, Tensor kernel)
    {
        var (down, across) = (window.Padding(0, planes.shape[2]), window.Padding(1, planes.shape[3]));
        Tensor columns = F.pad(planes, [across.Near, across.Far, down.Near, down.Far])
            .unfold(3, window.Kernel[1], window.Strides[1]).permute(0, 2, 3, 1, 4).flatten(3);
        return F.conv2d(columns.permute(0, 3, 1, 2), kernel, bias, strides: [window.Strides[0], 1]);
    }
}
