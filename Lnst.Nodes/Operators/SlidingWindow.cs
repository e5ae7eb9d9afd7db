namespace Lnst.Nodes.Operators;

/// <summary>The window of a convolution or a pooling. ONNX may pad the two ends of an axis differently.</summary>
internal sealed record SlidingWindow(
    long[] Kernel, long[] Strides, long[] Pads, long[] Dilations, string AutoPad, bool Ceil)
{
    public bool IsValid =>
        this is { Kernel: [> 0, > 0], Strides: [> 0, > 0], Dilations: [> 0, > 0], Pads: [>= 0, >= 0, >= 0, >= 0] }
        && Pads.Max() <= Math.Max(Reach(0), Reach(1));

    /// <summary>Runs an operation that pads both ends alike, given the padding to use.</summary>
    public Tensor Apply(Tensor x, double fill, Func<Tensor, long[], Tensor> operation)
    {
        var (rows, columns) = (Padding(0, x.shape[2]), Padding(1, x.shape[3]));
        if (rows.Near == rows.Far && columns.Near == columns.Far)
            return operation(x, [rows.Near, columns.Near]);
        Tensor y = operation(F.pad(x, [columns.Near, columns.Far, rows.Near, rows.Far], value: fill), [0, 0]);

        // Rounding up leaves out a window that starts in the far padding, which libtorch took for the picture.
        long Starts(int axis, long near) => (x.shape[2 + axis] + near + Strides[axis] - 1) / Strides[axis];
        return Ceil ? y.slice(2, 0, Starts(0, rows.Near), 1).slice(3, 0, Starts(1, columns.Near), 1) : y;
    }

    /// <summary>The padding of axis 0, the rows, or 1, the columns, for a picture of some length along it.</summary>
    public (long Near, long Far) Padding(int axis, long length)
    {
        if (AutoPad is "SAME_UPPER" or "SAME_LOWER")
        {
            long total = Math.Max(0, (length - 1) / Strides[axis] * Strides[axis] + Reach(axis) - length);
            long near = AutoPad == "SAME_UPPER" ? total / 2 : total - total / 2;
            return (near, total - near);
        }

        // Exporters drop far padding that a stride never reads at the size that the network was trained on. Putting
        // it back changes nothing at such sizes, and keeps the branches of a block aligned at all others.
        long dropped = Pads[axis] - Pads[axis + 2];
        return (Pads[axis], dropped > 0 && dropped < Strides[axis] ? Pads[axis] : Pads[axis + 2]);
    }

    private long Reach(int axis) => (Kernel[axis] - 1) * Dilations[axis] + 1;
}
