using Lnst.Nodes.Networks;

namespace Lnst.Nodes.Losses;

/// <summary>The Gram matrices of one or two styles, computed once for each picture size that is asked for.</summary>
public sealed class StyleTargets : TensorValue
{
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
            return [.. Grams(pixels.to(device), style.Mask.to(device), detail).Select(gram => Keep(gram.mean([0])))];
        }

        lock (byDetail)
        {
            if (!byDetail.TryGetValue(detail, out Tensor[][]? grams))
                grams = byDetail[detail] = [.. Styles.Select(Of)];
            return grams.Length == 1 ? grams[0] : [.. grams[0].Zip(grams[1], (a, b) => a * (1 - blend) + b * blend)];
        }
    }

    /// <summary>For each layer [views,C,C]: the mean over the mask of the products of two channels.</summary>
    internal IEnumerable<Tensor> Grams(Tensor pixels, Tensor mask, float detail)
    {
        return Network.Features(Zoom.Of(pixels, detail, least: 16), layers).Select(features =>
        {
            Tensor share = F.adaptive_avg_pool2d(mask, features.shape[2..]).view(mask.shape[0], -1, 1);
            Tensor rows = features.permute(0, 2, 3, 1).flatten(1, 2)
                * (share / share.sum(1, keepdim: true).clamp_min(1e-6f)).sqrt();
            return rows.transpose(1, 2).matmul(rows);
        });
    }
}
