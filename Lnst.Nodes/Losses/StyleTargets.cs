using Lnst.Nodes.Networks;
using Lnst.Nodes.Operators;

namespace Lnst.Nodes.Losses;

/// <summary>The Gram matrices of one or two styles, computed once for each picture size that is asked for.</summary>
internal sealed class StyleTargets : TensorValue
{
    private const int LeastSide = 16;

    private readonly Dictionary<float, Tensor[][]> byDetail = [];
    private readonly IReadOnlyList<string> layers;
    private readonly TensorOperators operators;
    private readonly int channels;
    private readonly Device device;

    internal StyleTargets(
        Image[] styles, Network network, IReadOnlyList<string> layers, Image render, float contrast,
        TensorOperators operators)
    {
        this.operators = operators;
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
                .Select(features => Weighted(features, style.Mask.to(device)))
                .Select(layer => Keep(operators.Gram(layer.Rows, layer.Weights).mean([0])))];
        }

        lock (byDetail)
        {
            if (!byDetail.TryGetValue(detail, out Tensor[][]? grams))
                grams = byDetail[detail] = [.. Styles.Select(Of)];
            return grams.Length == 1 ? grams[0] : [.. grams[0].Zip(grams[1], (a, b) => a * (1 - blend) + b * blend)];
        }
    }

    /// <summary>
    /// Evaluates a function of the [views,C,C] Gram matrices of what `show` makes of the pixels. Each is the mean over
    /// a mask of the products of two channels.
    /// </summary>
    internal Evaluation Evaluate(
        Arguments pixels, Func<Tensor, Tensor> show, Tensor mask, Func<IReadOnlyList<Tensor>, Tensor> measure) =>
        Network.Evaluate(pixels, x => Zoom.Of(show(x), pixels.Detail, LeastSide), layers, features =>
        {
            (Tensor Rows, Tensor Weights)[] all = [.. layers.Select((_, i) => Weighted(features[i], mask))];
            Tensor[] grams = [.. all.Select(layer => operators.Gram(layer.Rows, layer.Weights))];
            var (value, toGrams) = new Arguments(grams, [.. grams.Select(_ => pixels.Wants(0))]).Autograd(measure);
            return new Evaluation(value, gradient => [.. toGrams(gradient).Select((share, i) =>
                operators.GramAdjoint(all[i].Rows, all[i].Weights, share!).transpose(1, 2).view(features[i].shape))]);
        });

    /// <summary>The features with a row for each pixel, and that pixel's share of the mask.</summary>
    private static (Tensor Rows, Tensor Weights) Weighted(Tensor features, Tensor mask)
    {
        Tensor share = F.adaptive_avg_pool2d(mask, features.shape[2..]).view(mask.shape[0], -1, 1);
        return (features.permute(0, 2, 3, 1).flatten(1, 2), share / share.sum(1, keepdim: true).clamp_min(1e-6f));
    }
}
