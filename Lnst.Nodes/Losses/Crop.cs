namespace Lnst.Nodes.Losses;

/// <summary>
/// The part of a render that a network is shown. It may reach past the edges, where the render is black.
/// </summary>
internal readonly record struct Crop(int Left, int Top, int Width, int Height)
{
    /// <summary>
    /// Sizes are multiples of the networks' stride, which also lets libtorch reuse its convolution plans.
    /// </summary>
    private const int Multiple = 16;

    private const int Shake = 4;

    /// <summary>The subject of a [views,1,height,width] mask, with a margin.</summary>
    public static Crop Round(Tensor mask) => Tight(mask).Widened();

    /// <summary>The subject alone. This reads the mask back from its device.</summary>
    public static Crop Tight(Tensor mask)
    {
        Tensor subject = mask.gt(0.05f).any(0)[0];
        var ((left, width), (top, height)) = (Layout.Range(subject.any(0)), Layout.Range(subject.any(1)));
        return new Crop(left, top, width, height);
    }

    /// <summary>The same part of a zoomed picture, with a margin.</summary>
    public Crop Widened(float zoom = 1)
    {
        var ((left, width), (top, height)) = (Widen(Left, Width, zoom), Widen(Top, Height, zoom));
        return new Crop(left, top, width, height);
    }

    /// <summary>Moved by a few pixels, so that the pattern does not lock to the network's strides.</summary>
    public Crop Shaken(Random? random) =>
        random is null
            ? this
            : this with { Left = Left + random.Next(-Shake, Shake), Top = Top + random.Next(-Shake, Shake) };

    public Tensor Of(Tensor pictures) =>
        F.pad(pictures, [-Left, Left + Width - pictures.shape[3], -Top, Top + Height - pictures.shape[2]]);

    private static (int First, int Count) Widen(int first, int length, float zoom)
    {
        var range = (First: (int)(first * zoom), Count: (int)MathF.Ceiling(length * zoom));
        int count = Math.Max(2, (range.Count + 2 * Shake + Multiple - 1) / Multiple) * Multiple;
        return (range.First - (count - range.Count) / 2, count);
    }
}
