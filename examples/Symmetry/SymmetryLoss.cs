using Lnst.Graph;
using Lnst.Nodes;

namespace Symmetry;

/// <summary>A line through the middle of a picture.</summary>
public enum Mirror
{
    /// <summary>Left mirrors right.</summary>
    Vertical,

    /// <summary>Top mirrors bottom.</summary>
    Horizontal,
}

/// <summary>Draws the fluid towards its own mirror image, like an ink blot.</summary>
[Node("symmetry-loss", "Losses")]
public sealed class SymmetryLoss : FrameNode<Objective>
{
    /// <summary>The render of the fluid.</summary>
    public required Input<Image> Image { get; init; }

    /// <summary>The line to mirror in.</summary>
    [Parameter]
    public Mirror Mirror { get; init; } = Mirror.Vertical;

    /// <inheritdoc/>
    protected override Objective Process(Frame frame)
    {
        // Pixels are [views, channels, height, width]. Autograd finds the formula's adjoint.
        int axis = Mirror == Mirror.Vertical ? 3 : 2;
        return new Objective(new Formula(x => (x[0] - x[0].flip(axis)).square().mean(), frame.Get(Image).Pixels));
    }
}
