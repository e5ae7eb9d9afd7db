using Lnst.Nodes.Operators.Fused;

namespace Lnst.Nodes.Networks;

/// <summary>A convolution on the CPU's own kernel, with the sum and the ReLU that may follow it.</summary>
internal sealed class FusedConvolution(Tensor kernel, Tensor bias, Func<Tensor, Tensor> keep)
{
    /// <summary>The weights take eight times their memory here, which is too much for a larger layer.</summary>
    private const int MostWeights = 256 * 512 * 9;

    private readonly Lazy<Winograd> forward = new(() => new Winograd(kernel, keep));
    private readonly Lazy<Winograd> backward = new(() => new Winograd(kernel.flip(2, 3).transpose(0, 1), keep));

    public static bool Fits(Tensor kernel, Sliding window) =>
        kernel is { device_type: DeviceType.CPU, shape: [var outputs, var inputs, 3, 3] }
        && window is { Kernel: [3, 3], Strides: [1, 1], Dilations: [1, 1], Pads: [1, 1, 1, 1], AutoPad: "NOTSET" }
        && outputs % Winograd.Channels == 0 && inputs % Winograd.Channels == 0 && kernel.numel() <= MostWeights;

    /// <summary>Tensors are [views,channels,height,width]. The addend has the result's shape.</summary>
    /// <exception cref="ArgumentException">The shapes do not fit.</exception>
    public Tensor Apply(Tensor x, Tensor? addend, bool rectify)
    {
        if (x.shape is not [var views, var channels, > 0 and var height, > 0 and var width]
            || x.dtype != ScalarType.Float32 || channels != kernel.shape[1] || bias.numel() != kernel.shape[0]
            || addend?.shape.SequenceEqual([views, kernel.shape[0], height, width]) == false)
        {
            throw new ArgumentException("a convolution's inputs do not fit its weights.", nameof(x));
        }

        return Planes(forward.Value.Apply(Pixels(x), bias, addend is null ? null : Pixels(addend), rectify));
    }

    /// <summary>The gradient for the input from that before the ReLU, added to what the input has already.</summary>
    public Tensor Adjoint(Tensor gradient, Tensor? sum) =>
        Planes(backward.Value.Apply(Pixels(gradient), null, sum is null ? null : Pixels(sum), rectify: false));

    /// <summary>The gradient before a ReLU, from its result and the gradient of that.</summary>
    public static unsafe Tensor Unrectify(Tensor gradient, Tensor result)
    {
        Tensor passed = empty(Pixels(result).shape, device: CPU);
        float* from = Pixels(gradient).contiguous().Pointer<float>(), gate = Pixels(result).Pointer<float>();
        float* to = passed.Pointer<float>();
        Team.Ranges(checked((int)passed.numel()), (start, end) =>
            Rows.Gate(from + start, gate + start, to + start, end - start));
        return Planes(passed);
    }

    private static Tensor Pixels(Tensor planes) => planes.permute(0, 2, 3, 1);

    private static Tensor Planes(Tensor pixels) => pixels.permute(0, 3, 1, 2);
}
