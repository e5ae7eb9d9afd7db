namespace Lnst.Nodes.Operators.Fused;

/// <summary>A max pooling. It takes no addend.</summary>
internal sealed class FusedPooling(SlidingWindow window) : FusedLayer(window)
{
    /// <summary>libtorch refuses a window that is more than half padding, and so must the fused path.</summary>
    public static bool Fits(SlidingWindow window) => window is { Dilations: [1, 1], Ceil: false }
        && window.Kernel.Max() <= 16 && 2 * window.Pads.Max() <= window.Kernel.Min();

    public override (Tensor Value, Adjoint Adjoint) Apply(Tensor x, Tensor? addend, bool rectify)
    {
        var maxima = new MaxPooling(Pixels(x), Over(x), rectify);
        return (Planes(maxima.Result), (gradient, sum, rectified) =>
            Planes(maxima.Adjoint(Pixels(gradient), Pixels(sum), rectified ? Pixels(x) : null)));
    }

    protected override long? Outputs(int channels) => channels % MaxPooling.Channels == 0 ? channels : null;
}
