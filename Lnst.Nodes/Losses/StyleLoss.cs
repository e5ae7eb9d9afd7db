namespace Lnst.Nodes.Losses;

/// <summary>How Gram matrices are compared.</summary>
public enum Normalisation
{
    /// <summary>Over the fluid alone, with each layer relative to its target. This gives clear motifs.</summary>
    Masked,

    /// <summary>Over the whole picture, with the paper's factor 1 / (4 C^2).</summary>
    Paper,
}

/// <summary>How far a render is from a picture's style: the distance between Gram matrices of their features.</summary>
[Node("style-loss", "Losses")]
public sealed class StyleLoss : SequentialNode<Objective, StyleLoss.Targets>
{
    /// <summary>The render of the fluid.</summary>
    public required Input<Image> Image { get; init; }

    /// <summary>The style. It is made grey for a grey render.</summary>
    public required Input<Image> Style { get; init; }

    /// <summary>The network that sees both.</summary>
    public required Input<Network> Network { get; init; }

    /// <summary>Layers to compare, with commas. Early ones hold grain, later ones shapes. Empty is stage1,stage2,stage3.</summary>
    [Parameter]
    public string Layers { get; init; } = "";

    /// <summary>How the layers are compared.</summary>
    [Parameter]
    public Normalisation Normalisation { get; init; } = Normalisation.Masked;

    /// <inheritdoc/>
    protected override (Objective Result, Targets State) Process(Frame frame, Targets? previous)
    {
        var (image, style, network) = (frame.Get(Image), frame.Get(Style), frame.Get(Network));
        Targets targets = previous?.Style == style && previous.Network == network
            ? previous
            : new Targets(style, network, network.Resolve(Layers), image.Channels == 1, Normalisation);
        return (new Objective(new GramDistance(image, targets)), targets);
    }

    /// <summary>The style's Gram matrices, kept for as long as the style stays the same.</summary>
    public sealed class Targets : TensorValue
    {
        private readonly IReadOnlyList<string> layers;
        private readonly Tensor[] grams;
        private readonly Tensor[] weights;

        internal Targets(Image style, Network network, IReadOnlyList<string> layers, bool grey, Normalisation normalisation)
        {
            Style = Hold(style);
            Network = Hold(network);
            Masked = normalisation == Normalisation.Masked;
            this.layers = layers;
            Tensor pixels = grey ? style.Grey() : style.Pixels.Value;
            grams = [.. Grams(pixels, style.Mask).Select(gram => Keep(gram.mean([0])))];
            weights = [.. grams.Select(gram => Keep(Masked
                ? gram.square().Total().clamp_min(1e-12f).reciprocal()
                : full([], 0.25f / gram.numel(), device: gram.device)))];
        }

        internal Image Style { get; }

        internal Network Network { get; }

        internal bool Masked { get; }

        /// <summary>The sum over layers of the weighted squared distance, averaged over views.</summary>
        internal Tensor Distance(Tensor pixels, Tensor mask) =>
            Grams(pixels, mask).Select((gram, i) => (gram - grams[i]).square().Total() * weights[i]).Aggregate((a, b) => a + b)
                / pixels.shape[0];

        /// <summary>For each layer [views,C,C]: the mean over the mask of the products of two channels.</summary>
        private IEnumerable<Tensor> Grams(Tensor pixels, Tensor mask) => Network.Features(pixels, layers).Select(features =>
        {
            Tensor rows = features.permute(0, 2, 3, 1).flatten(1, 2);
            Tensor share = F.adaptive_avg_pool2d(mask, features.shape[2..]).view(mask.shape[0], -1, 1);
            rows *= (share / share.sum(1, keepdim: true).clamp_min(1e-6f)).sqrt();
            return rows.transpose(1, 2).matmul(rows);
        });
    }

    private sealed class GramDistance : Quantity
    {
        private readonly Targets targets;
        private readonly Tensor mask;
        private readonly Crop crop;

        public GramDistance(Image image, Targets targets)
            : base(image.Pixels)
        {
            this.targets = Hold(targets);
            mask = Keep(targets.Masked ? image.Mask : ones_like(image.Mask));
            crop = Crop.Round(mask);
        }

        protected internal override Evaluation Evaluate(Arguments arguments)
        {
            Crop shaken = crop.Shaken(arguments.Random);
            return arguments.Autograd(x => targets.Distance(shaken.Of(x[0]), shaken.Of(mask)));
        }
    }
}
