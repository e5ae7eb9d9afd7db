using Lnst.Nodes.Operators;

namespace Lnst.Nodes.Networks;

/// <summary>What a schedule must know of a layer to fuse it with others.</summary>
internal enum LayerKind
{
    Other,
    Convolution,
    Sum,
    Rectifier,
}

/// <summary>One operation of a network, on the activations that it names.</summary>
internal sealed record Layer(IReadOnlyList<string> Inputs, Func<Tensor[], Tensor> Apply)
{
    public LayerKind Kind { get; init; }

    /// <summary>The same operation on the back end's own kernel, if it has one.</summary>
    public LayerKernel? Kernel { get; init; }

    /// <summary>The same operation, written over its first input.</summary>
    public Func<Tensor[], Tensor>? InPlace { get; init; }

    /// <summary>Whether the result is memory of its own, which the operation's gradient does not read.</summary>
    public bool Overwritable { get; init; }

    /// <summary>The same [n,c,h,w] tensor with channels adjacent in memory, which convolves fastest.</summary>
    public static Tensor ChannelsLast(Tensor x) =>
        x.stride(1) == 1 ? x : x.permute(0, 2, 3, 1).contiguous().permute(0, 3, 1, 2);
}
