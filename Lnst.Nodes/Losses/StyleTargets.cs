using Lnst.Nodes.Networks;

namespace Lnst.Nodes.Losses;

/// <summary>The Gram matrices of one or two styles, computed once for each picture size that is asked for.</summary>
public sealed class StyleTargets : TensorValue
{
    private const int LeastSide = 16;

    private readonly Dictionary<float, Tensor[][]> byDetail = [];
    private readonly IReadOnlyList<string> layers;
    private readonly int channels;
    private readonly Device device;

    internal StyleTargets(Image[] styles, Network network, IReadOnlyList<string> layers, Image render, float contrast)
    {
        Styles = [.. styles.Select(Hold)];
        Network = Hold(network);
        this.layers = layers;
        (channels, device) = (render.Channels, render.Mask.device);
        Contrast = contrast;
    }

    internal IReadOnlyList<Image> Styles { get; }

    internal Network Network { get; }

    internal float Contrast { get; }

    /// <summary>For each layer [C,C]: the target, part of the way from the first style to the last.</summary>
    internal Tensor[] At(float detail, float blend)
    {
        Tensor[] Of(Image style)
        {
            Tensor pixels =
                style.With(channels) * Contrast + style.MeanColour(channels).view(-1, 1, 1) * (1 - Contrast);
            return [.. Network.Features(Zoom.Of(pixels.to(device), detail, LeastSide), layers)
                .Select(features => Keep(Gram(features, style.Mask.to(device)).mean([0])))];
        }

        lock (byDetail)
        {
            if (!byDetail.TryGetValue(detail, out Tensor[][]? grams))
                grams = byDetail[detail] = [.. Styles.Select(Of)];
            return grams.Length == 1 ? grams[0] : [.. grams[0].Zip(grams[1], (a, b) => a * (1 - blend) + b * blend)];
        }
    }

    /// <summary>
    /// Evaluates a function of the Gram matrices of what `show` makes of the pixels, which the mask is a mask of.
    /// </summary>
    internal Evaluation Evaluate(
        Arguments arguments, Func<Tensor, Tensor> show, Tensor mask, Func<IEnumerable<Tensor>, Tensor> measure) =>
        Network.Evaluate(
            arguments, pixels => Zoom.Of(show(pixels), arguments.Detail, LeastSide), layers,
            features => measure(features.Select(layer => Gram(layer, mask))));

    /// <summary>[views,C,C]: the mean over the mask of the products of two channels.</summary>
    private static Tensor Gram(Tensor features, Tensor mask)
    {
        Tensor share = F.adaptive_avg_pool2d(mask, features.shape[2..]).view(mask.shape[0], -1, 1);
        Tensor rows = features.permute(0, 2, 3, 1).flatten(1, 2)
            * (share / share.sum(1, keepdim: true).clamp_min(1e-6f)).sqrt();

        // The matrix is symmetric, so its gradient can take one large product where autograd would take two.
        Tensor half = rows.detach().transpose(1, 2).matmul(rows);
        return half + (half.transpose(1, 2) - half.detach().transpose(1, 2));
    }
}
