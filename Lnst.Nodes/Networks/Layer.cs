namespace Lnst.Nodes.Networks;

/// <summary>One operation of a network, on the activations that it names.</summary>
internal sealed record Layer(IReadOnlyList<string> Inputs, Func<Tensor[], Tensor> Apply)
{
    /// <summary>The same [n,c,h,w] tensor with channels adjacent in memory, which the convolutions are fastest on.</summary>
    public static Tensor ChannelsLast(Tensor x) => x.permute(0, 2, 3, 1).contiguous().permute(0, 3, 1, 2);
}

/// <summary>The sliding window of a convolution or a pooling. ONNX may pad the two ends of an axis differently.</summary>
internal sealed record Sliding(long[] Kernel, long[] Strides, long[] Pads, long[] Dilations)
{
    /// <summary>Runs an operation that pads both ends alike, given the padding to use.</summary>
    public Tensor Apply(Tensor x, double fill, Func<Tensor, long[], Tensor> operation)
    {
        // Exporters drop far padding that a stride never reads at the size that the network was trained on. Putting
        // it back changes nothing at such sizes, and keeps the branches of a block aligned at all others.
        bool Alike(int axis) => Pads[axis] >= Pads[axis + 2] && Pads[axis] - Pads[axis + 2] < Strides[axis];
        return Alike(0) && Alike(1)
            ? operation(x, Pads[..2])
            : operation(F.pad(x, [Pads[1], Pads[3], Pads[0], Pads[2]], value: fill), [0, 0]);
    }
}
