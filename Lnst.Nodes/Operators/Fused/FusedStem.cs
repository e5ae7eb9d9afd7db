using System.Runtime.CompilerServices;

namespace Lnst.Nodes.Operators.Fused;

/// <summary>
/// The preprocessing and the convolution that reads the picture. Grey is convolved as two channels, as in
/// <see cref="InputScale.GreyKernel"/>. The adjoints have the preprocessing's gain in their weights.
/// </summary>
internal sealed unsafe class FusedStem : FusedLayer
{
    private readonly Tensor bias;
    private readonly Reading grey;
    private readonly Reading colour;

    public FusedStem(Tensor kernel, Tensor bias, SlidingWindow window, InputScale scale, Func<Tensor, Tensor> keep)
        : base(window)
    {
        Unfolding By(Tensor weights) => new(keep(weights), keep);
        Tensor gained = kernel * Layout.Upload<float>(scale.Gain, CPU, 3, 1, 1);
        Tensor mixed = scale.GreyKernel(kernel);
        this.bias = bias;
        grey = new Reading(By(mixed), By(mixed.narrow(1, 0, 1)), [0, 0], [1, 0], [0, 1]);
        colour = new Reading(
            By(kernel), By(scale.Bgr ? gained.flip(1) : gained), scale.Bgr ? [2, 1, 0] : [0, 1, 2], scale.Gain,
            scale.Offset);
    }

    public override (Tensor Value, Adjoint Adjoint) Apply(Tensor x, Tensor? addend, bool rectify)
    {
        Windows own = Over(x);
        Reading reading = own.Channels == 1 ? grey : colour;
        Windows read = own with { Channels = reading.Planes.Length };
        Tensor input = empty(read.InputShape, device: CPU);
        float* from = x.contiguous().Pointer<float>(), to = input.Pointer<float>();
        Team.For(own.Views * own.Down.Length, row => reading.Interleave(from, own, row, to));
        return (Planes(reading.Forward.Apply(input, read, bias, Pixels(addend), rectify)),
            (gradient, sum, _) => Planes(reading.Backward.Adjoint(Pixels(gradient), own, Pixels(sum))));
    }

    protected override long? Outputs(int channels) => channels is 1 or 3 ? bias.numel() : null;

    /// <summary>Each channel that is convolved is a plane of the picture, times a gain, plus an offset.</summary>
    private sealed record Reading(Unfolding Forward, Unfolding Backward, int[] Planes, float[] Gain, float[] Offset)
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Interleave(float* pictures, Windows own, int row, float* pixels)
        {
            var (height, width, channels) = (own.Down.Length, own.Across.Length, Planes.Length);
            for (int channel = 0; channel < channels; channel++)
            {
                nint plane = row / height * own.Channels + Planes[channel];
                float* from = pictures + (plane * height + row % height) * width;
                float* to = pixels + (nint)row * width * channels + channel;
                var (gain, offset) = (Gain[channel], Offset[channel]);
                for (int x = 0; x < width; x++)
                    to[x * channels] = from[x] * gain + offset;
            }
        }
    }
}
