namespace Lnst.Nodes.Losses;

/// <summary>
/// How far a render's palette is from a picture's, by mean and covariance. Without it colours wash out.
/// </summary>
[Node("colour-loss", "Losses")]
internal sealed class ColourLoss : FrameNode<Objective>
{
    /// <summary>The render of a painted fluid.</summary>
    public required Input<Image> Image { get; init; }

    /// <summary>The picture whose colours it should have.</summary>
    public required Input<Image> Style { get; init; }

    /// <inheritdoc/>
    protected override Objective Process(Frame frame)
    {
        Image image = frame.Get(Image), style = frame.Get(Style).On(image.Mask.device);
        var (mean, covariance) = Moments(style.With(image.Channels), style.Mask);
        return new Objective(
            new Formula(Distance, image.Pixels, Quantity.Of(image.Mask), Quantity.Of(mean), Quantity.Of(covariance)));
    }

    /// <summary>
    /// Both terms are relative to the style's variance, which has a floor for pictures of one colour.
    /// </summary>
    private static Tensor Distance(IReadOnlyList<Tensor> x)
    {
        var (mean, covariance) = Moments(x[0], x[1]);
        Tensor variance = x[3].trace().clamp_min(0.01f);
        return (mean - x[2]).square().sum() / variance + (covariance - x[3]).square().sum() / variance.square();
    }

    private static (Tensor Mean, Tensor Covariance) Moments(Tensor pixels, Tensor mask)
    {
        Tensor colours = pixels.transpose(0, 1).flatten(1);
        Tensor share = mask.reshape(1, -1) / mask.Total().clamp_min(1e-6f);
        Tensor mean = (colours * share).sum(1, keepdim: true);
        Tensor centred = colours - mean;
        return (mean, (centred * share).matmul(centred.t()));
    }
}
