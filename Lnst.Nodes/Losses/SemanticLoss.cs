using System.Collections.Concurrent;
using Lnst.Nodes.Networks;

namespace Lnst.Nodes.Losses;

/// <summary>
/// Draws on the fluid what one channel of a network responds to, with no style picture. `lnst channels` shows them.
/// </summary>
[Node("semantic-loss", "Losses")]
internal sealed class SemanticLoss : FrameNode<Objective>, IHasCost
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
    [Parameter(Suggestions = ["stage2_1", "stage2_3", "stage3_1", "stage3_3", "stage4_1"])]
    public string Layer { get; init; } = "";

    /// <summary>The channel of that layer.</summary>
    [Parameter(Min = 0, Max = 99_999)]
    public int Channel { get; init; }

    /// <summary>The size of the motif. The render is shrunk by this before the network sees it.</summary>
    [Parameter(Min = 0.25, Max = 4)]
    public float Scale { get; init; } = 1;

    /// <summary>How much the layer's other channels are held down while this one is raised.</summary>
    [Parameter(Min = 0, Max = 10)]
    public float Damping { get; init; } = 1;

    /// <inheritdoc/>
    public Cost CostOf(FluidSize input, int? frame) => FeatureCost.Of(input, Context.Effort().Detail / Scale);

    /// <inheritdoc/>
    protected override IEnumerable<string> Validate() =>
        Layer.Length == 0 && Channel != 0 ? ["'channel' needs a 'layer'. Name one, such as stage3_1."] : [];

    /// <inheritdoc/>
    protected override Objective Process(Frame frame)
    {
        var (image, network) = (frame.Get(Image), frame.Get(Network));
        if (Layer.Length == 0 && !network.IsPackaged)
        {
            throw new NodeException("The presets are for the packaged network. "
                + $"Use {Hint($"layer={network.StyleLayers[^1]}")} or another layer, and choose a channel.");
        }

        var (name, channel) = Layer.Length == 0 ? Preset.Target() : (Layer, Channel);
        string layer = network.ResolveOne(name);

        // The response to a fixed noise is the unit, so that a weight means the same in any layer and frame.
        var random = new Random(0);
        float[] noise = [.. Enumerable.Range(0, ProbeSide * ProbeSide).Select(_ => random.NextSingle())];
        Tensor picture = Layout.Upload<float>(noise, image.Mask.device, 1, 1, ProbeSide, ProbeSide);
        Tensor probe = network.Unrectified(picture, layer);
        if (channel >= probe.shape[1])
            throw new NodeException($"{name} has channels 0 to {probe.shape[1] - 1}, and no channel {channel}.");
        Tensor unit = (probe.square().Total() / probe.numel()).sqrt().clamp_min(1e-12f);
        return new Objective(new Excitement(image, network, new Motif(layer, channel, Scale, Damping), unit));
    }

    private sealed record Motif(string Layer, int Channel, float Scale, float Damping);

    /// <summary>The mean over the mask of damping * (the other channels' mean relu(a)) - a[channel].</summary>
    private sealed class Excitement : Quantity
    {
        private readonly ConcurrentDictionary<float, Tensor> masksByZoom = [];
        private readonly Crop bounds;
        private readonly Network network;
        private readonly Motif motif;
        private readonly Tensor unit;
        private readonly Tensor mask;

        public Excitement(Image image, Network network, Motif motif, Tensor unit)
            : base(image.Pixels)
        {
            this.network = Hold(network);
            this.motif = motif;
            this.unit = Keep(unit);
            mask = Keep(image.Mask);
            bounds = Crop.Tight(mask);
        }

        protected internal override Evaluation Evaluate(Arguments arguments)
        {
            float zoom = arguments.Detail / motif.Scale;
            Tensor subject = masksByZoom.GetOrAdd(zoom, _ => Keep(Zoom.Of(mask, zoom)));
            Crop crop = bounds.Widened(zoom).Shaken(arguments.Random);
            string[] layers = network.BeforeRectifying(motif.Layer);
            return network.Evaluate(
                arguments, pixels => crop.Of(Zoom.Of(pixels, zoom)), layers, all => all.Autograd(parts =>
            {
                Tensor features = Nodes.Network.Joined(parts);
                Tensor own = features.narrow(1, motif.Channel, 1);
                Tensor others = features.relu().sum(1, keepdim: true) - own.relu();
                Tensor loss = others * (motif.Damping / Math.Max(1, features.shape[1] - 1)) - own;
                Tensor share = F.adaptive_avg_pool2d(crop.Of(subject), features.shape[2..]);
                return (loss * share).Total() / (share.Total().clamp_min(1e-6f) * unit);
            }));
        }
    }
}
