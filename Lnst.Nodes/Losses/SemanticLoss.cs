namespace Lnst.Nodes.Losses;

/// <summary>
/// Draws on the fluid what one channel of a network responds to, with no style picture. `lnst channels` shows them.
/// </summary>
[Node("semantic-loss", "Losses")]
public sealed class SemanticLoss : FrameNode<Objective>
{
    private const int ProbeSide = 96;

    /// <summary>The render of the fluid.</summary>
    public required Input<Image> Image { get; init; }

    /// <summary>The network that sees it.</summary>
    public required Input<Network> Network { get; init; }

    /// <summary>The motif, while no layer is named.</summary>
    [Parameter]
    public SemanticPreset Preset { get; init; }

    /// <summary>A layer such as stage3_1, in place of the preset. Later layers hold larger motifs.</summary>
    [Parameter]
    public string Layer { get; init; } = "";

    /// <summary>The channel of that layer.</summary>
    [Parameter(Min = 0, Max = 99_999)]
    public int Channel { get; init; }

    /// <summary>The size of the motif. The render is shrunk by this before the network sees it.</summary>
    [Parameter(Min = 0.25, Max = 4)]
    public float Scale { get; init; } = 1;

    /// <summary>How much the layer's other channels are held down. More gives a purer and fainter motif.</summary>
    [Parameter(Min = 0, Max = 10)]
    public float Damping { get; init; } = 1;

    /// <inheritdoc/>
    protected override IEnumerable<string> Validate() =>
        Layer.Length == 0 && Channel != 0 ? ["'channel' needs a 'layer'. Name one, such as stage3_1."] : [];

    /// <inheritdoc/>
    protected override Objective Process(Frame frame)
    {
        var (image, network) = (frame.Get(Image), frame.Get(Network));
        if (Layer.Length == 0 && !network.IsPackaged)
            throw new NodeException("The presets belong to the packaged network. Set 'layer' and 'channel' for yours.");
        var (name, channel) = Layer.Length == 0 ? Preset.Target() : (Layer, Channel);
        string layer = network.ResolveOne(name);

        // The response to a fixed noise is the unit, so that a weight means the same in any layer and frame.
        var random = new Random(0);
        float[] noise = [.. Enumerable.Range(0, ProbeSide * ProbeSide).Select(_ => random.NextSingle())];
        Tensor probe = network.Unrectified(Layout.Upload<float>(noise, image.Mask.device, 1, 1, ProbeSide, ProbeSide), layer);
        if (channel >= probe.shape[1])
            throw new NodeException($"{name} has channels 0 to {probe.shape[1] - 1}, and no channel {channel}.");
        Tensor unit = (probe.square().Total() / probe.numel()).sqrt().clamp_min(1e-12f);
        return new Objective(new Excitement(this, image, network, (layer, channel), unit));
    }

    /// <summary>The mean over the mask of -a[channel] + damping * the mean of relu(a) over the other channels.</summary>
    private sealed class Excitement : Quantity
    {
        private readonly SemanticLoss node;
        private readonly Network network;
        private readonly (string Layer, int Channel) target;
        private readonly Tensor unit;
        private readonly Tensor mask;
        private readonly Crop crop;

        public Excitement(SemanticLoss node, Image image, Network network, (string, int) target, Tensor unit)
            : base(image.Pixels)
        {
            this.node = node;
            this.network = Hold(network);
            this.target = target;
            this.unit = Keep(unit);
            mask = Keep(Resized(image.Mask));
            crop = Crop.Round(mask);
        }

        protected internal override Evaluation Evaluate(Arguments arguments)
        {
            Crop shaken = crop.Shaken(arguments.Random);
            return arguments.Autograd(x =>
            {
                Tensor features = network.Unrectified(shaken.Of(Resized(x[0])), target.Layer);
                Tensor own = features.narrow(1, target.Channel, 1);
                Tensor others = (features.relu().sum(1, keepdim: true) - own.relu()) / Math.Max(1, features.shape[1] - 1);
                Tensor share = F.adaptive_avg_pool2d(shaken.Of(mask), features.shape[2..]);
                return ((others * node.Damping - own) * share).Total() / (share.Total().clamp_min(1e-6f) * unit);
            });
        }

        private Tensor Resized(Tensor pictures) => node.Scale == 1 ? pictures : F.interpolate(
            pictures,
            [.. pictures.shape[2..].Select(side => Math.Max(1, (long)MathF.Round(side / node.Scale)))],
            mode: InterpolationMode.Bilinear,
            align_corners: false,
            antialias: true);
    }
}
