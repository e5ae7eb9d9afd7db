namespace Lnst.Nodes.Operators;

/// <summary>A network's input is picture * gain + offset, by channel, for a picture from 0 to 1.</summary>
/// <param name="Bgr">Whether blue comes first. The other two are in the network's order.</param>
/// <param name="Gain">Each channel's factor.</param>
/// <param name="Offset">What black becomes.</param>
internal sealed record InputScale(bool Bgr, float[] Gain, float[] Offset)
{
    /// <summary>
    /// A first convolution's weights for a grey picture, as two channels: sum_c gain_c K_c for the picture, and
    /// sum_c offset_c K_c for a plane that is 1 inside it and 0 in the padding.
    /// </summary>
    public Tensor GreyKernel(Tensor kernel)
    {
        Tensor Mixed(float[] weights) =>
            (kernel * Layout.Upload<float>(weights, kernel.device, 3, 1, 1)).sum(1, keepdim: true);
        return cat([Mixed(Gain), Mixed(Offset)], 1);
    }
}
