namespace Lnst.Nodes.Styles;

/// <summary>What a pattern is made of.</summary>
internal enum Motif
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

/// <summary>The colours of a pattern, from its dark parts to its light ones.</summary>
internal enum Palette
{
    /// <summary>Black to white.</summary>
    Grey,

    /// <summary>Navy, teal and foam.</summary>
    Ocean,

    /// <summary>Dark red, orange and yellow.</summary>
    Fire,
}

/// <summary>Draws a style picture, so that there is a style without a file.</summary>
[Node("pattern", "Sources")]
internal sealed class Pattern : FrameNode<Image>
{
    /// <summary>What to draw.</summary>
    [Parameter]
    public Motif Motif { get; init; } = Motif.Spirals;

    /// <summary>Its colours, which matter to painted fluids.</summary>
    [Parameter]
    public Palette Palette { get; init; } = Palette.Grey;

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
        return new Image(Palette == Palette.Grey ? grey : Coloured(grey), ones_like(grey));
    }

    /// <summary>Looks the shades up in a ramp of five colours.</summary>
    private Tensor Coloured(Tensor grey)
    {
        float[] ramp = Palette == Palette.Ocean
            ? [0.02f, 0.04f, 0.18f, 0.05f, 0.18f, 0.50f, 0.05f, 0.50f, 0.70f, 0.50f, 0.85f, 0.80f, 1, 0.97f, 0.80f]
            : [0.10f, 0.01f, 0.03f, 0.50f, 0.04f, 0.05f, 0.90f, 0.25f, 0.05f, 1, 0.62f, 0.10f, 1, 0.95f, 0.60f];
        Tensor stops = Layout.Upload<float>(ramp, grey.device, 5, 3, 1, 1);
        Tensor shares = (1 - (grey * 4 - arange(5, float32, grey.device).view(5, 1, 1, 1)).abs()).relu();
        return (stops * shares).sum(dim: 0, keepdim: true);
    }
}
