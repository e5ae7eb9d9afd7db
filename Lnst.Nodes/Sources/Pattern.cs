namespace Lnst.Nodes.Sources;

/// <summary>What a pattern is made of.</summary>
public enum Motif
{
    /// <summary>Shaded coils, heaped on each other.</summary>
    Spirals,

    /// <summary>Slanting ridges.</summary>
    Diagonals,

    /// <summary>Rounded cells with dark walls.</summary>
    Cells,

    /// <summary>Brush strokes that follow a swirl.</summary>
    Strokes,
}

/// <summary>Draws a style picture, so that there is a style without a file.</summary>
[Node("pattern", "Sources")]
public sealed class Pattern : FrameNode<Image>
{
    /// <summary>What to draw.</summary>
    [Parameter]
    public Motif Motif { get; init; } = Motif.Spirals;

    /// <summary>The size of the motif on the fluid.</summary>
    [Parameter(Min = 0.25, Max = 4)]
    public float Scale { get; init; } = 1;

    /// <inheritdoc/>
    protected override Image Process(Frame frame)
    {
        // Drawn at twice the size, for smooth edges.
        int side = 2 * (int)(StyleImage.ShortSide * MathF.Max(1, Scale));
        float[] shades = Motifs.Draw(Motif, side, 2 * 44 * Scale, Context.RandomFor(0, 2));
        Tensor grey = F.avg_pool2d(Layout.Upload<float>(shades, Context.Device(), 1, 1, side, side), 2);
        return new Image(grey, ones_like(grey));
    }
}
