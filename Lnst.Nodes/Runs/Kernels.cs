namespace Lnst.Nodes;

/// <summary>Which implementation of the hot operators the CPU runs. A GPU always runs tensor operations.</summary>
public enum Kernels
{
    /// <summary>Lnst's own vector kernels, which are the fastest.</summary>
    Fused,

    /// <summary>libtorch's tensor operations alone, which are the reference.</summary>
    Tensor,
}
