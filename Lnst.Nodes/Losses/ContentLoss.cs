using Lnst.Nodes.Networks;

namespace Lnst.Nodes.Losses;

/// <summary>Draws a picture itself on the fluid: the distance between their features, place by place.</summary>
[Node("content-loss", "Losses")]
internal sealed class ContentLoss : FrameNode<Objective>, IHasCost
{
    /// <summary>The render of the fluid.</summary>
    public required Input<Image> Image { get; init; }

    /// <summary>The picture. It is fitted into the render, centred. Its transparent parts ask for nothing.</summary>
    public required Input<Image> Content { get; init; }

    /// <summary>The network that sees both.</summary>
    public required Input<Network> Network { get; init; }

    /// <summary>Layers to compare, with commas. Later ones are looser. Empty is the middle style layer.</summary>
    [Parameter(Suggestions = ["stem", "stage1", "stage2", "stage3", "stage4"])]
    public string Layers { get; init; } = "";

    /// <summary>The picture's size. At 1 it just fits into the render.</summary>
    [Parameter(Min = 0.05, Max = 4)]
    public float Scale { get; init; } = 1;

    /// <summary>Moves the picture to the right, as a fraction of the render's width.</summary>
    [Parameter(Min = -1, Max = 1)]
    public float Right { get; init; }

    /// <summary>Moves the picture up, as a fraction of the render's height.</summary>
    [Parameter(Min = -1, Max = 1)]
    public float Up { get; init; }

    /// <inheritdoc/>
    public Cost CostOf(FluidSize input, int? frame) => FeatureCost.Of(input, Context.Effort().Detail);

    /// <inheritdoc/>
    protected override Objective Process(Frame frame)
    {
        Image image = frame.Get(Image), content = frame.Get(Content).On(image.Mask.device);
        Network network = frame.Get(Network);
        string usual = network.StyleLayers[network.StyleLayers.Count / 2];
        IReadOnlyList<string> layers = network.Resolve(string.IsNullOrWhiteSpace(Layers) ? usual : Layers);
        Tensor pixels = image.Channels == 1 ? content.Grey() : content.Pixels.Value;
        Tensor mask = image.Mask * Placed(content.Cover ?? content.Mask, image);
        return new Objective(new FeatureDistance(image, Placed(pixels, image), mask, network, layers));
    }

    /// <summary>The first view of a picture, on a black canvas of the render's size.</summary>
    private Tensor Placed(Tensor picture, Image render)
    {
        var (height, width) = ((int)render.Mask.shape[2], (int)render.Mask.shape[3]);
        float zoom = Scale * MathF.Min((float)height / picture.shape[2], (float)width / picture.shape[3]);
        Tensor resized = Zoom.Of(picture.narrow(0, 0, 1), zoom);
        int left = (int)MathF.Round((resized.shape[3] - width) / 2f - Right * width);
        int top = (int)MathF.Round((resized.shape[2] - height) / 2f + Up * height);
        return new Crop(left, top, width, height).Of(resized);
    }

    /// <summary>The sum over layers of |F - T|^2 / |T|^2, both norms weighted by the mask.</summary>
    private sealed class FeatureDistance : Quantity
    {
        private const int LeastSide = 32;

        private readonly Dictionary<float, (Tensor Features, Tensor Weight)[]> targets = [];
        private readonly Network network;
        private readonly IReadOnlyList<string> layers;
        private readonly Crop crop;
        private readonly Tensor content;
        private readonly Tensor mask;

        public FeatureDistance(Image image, Tensor content, Tensor mask, Network network, IReadOnlyList<string> layers)
            : base(image.Pixels)
        {
            this.network = Hold(network);
            this.layers = layers;
            crop = Crop.Round(mask);
            this.content = Keep(content);
            this.mask = Keep(crop.Of(mask));
        }

        protected internal override Evaluation Evaluate(Arguments arguments)
        {
            (Tensor Features, Tensor Weight)[] wanted = Targets(arguments.Detail);
            return network.Evaluate(arguments, x => Shown(x, arguments.Detail), layers, all => all.Autograd(x => x
                .Zip(wanted, (features, target) => ((features - target.Features).square() * target.Weight).Total())
                .Aggregate((a, b) => a + b)));
        }

        private Tensor Shown(Tensor pictures, float detail) => Zoom.Of(crop.Of(pictures), detail, LeastSide);

        private (Tensor Features, Tensor Weight)[] Targets(float detail)
        {
            (Tensor, Tensor) Weighted(Tensor target)
            {
                Tensor share = F.adaptive_avg_pool2d(mask, target.shape[2..]);
                return (Keep(target), Keep(share / (target.square() * share).Total().clamp_min(1e-12f)));
            }

            lock (targets)
            {
                if (!targets.TryGetValue(detail, out (Tensor, Tensor)[]? known))
                    targets[detail] = known = [.. network.Features(Shown(content, detail), layers).Select(Weighted)];
                return known;
            }
        }
    }
}
