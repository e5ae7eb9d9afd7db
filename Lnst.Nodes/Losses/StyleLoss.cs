using Lnst.Nodes.Operators;
using Lnst.Nodes.Rendering;

namespace Lnst.Nodes.Losses;

/// <summary>How Gram matrices are compared.</summary>
internal enum Normalisation
{
    /// <summary>Over the fluid alone, with each layer relative to its target. This gives clear motifs.</summary>
    Masked,

    /// <summary>Over the whole picture, with the paper's factor 1 / (4 C^2).</summary>
    Paper,
}

/// <summary>How far a render is from a picture's style: the distance between Gram matrices of their features.</summary>
[Node("style-loss", "Losses")]
internal sealed class StyleLoss : SequentialNode<Objective, StyleTargets>, IHasCost
{
    private FrameSpan frameSpan;

    /// <summary>The most pixels that the network sees together, unless one view has more.</summary>
    private const long PixelsAtOnce = 120_000;

    /// <summary>The render of the fluid.</summary>
    public required Input<Image> Image { get; init; }

    /// <summary>The style. It is made grey for a grey render.</summary>
    public required Input<Image> Style { get; init; }

    /// <summary>The network that sees both.</summary>
    public required Input<Network> Network { get; init; }

    /// <summary>A second style to blend towards.</summary>
    public Input<Image>? OtherStyle { get; init; }

    /// <summary>From the style at 0 to the other style at 1. Give it keys to change style over time.</summary>
    [Parameter(Min = 0, Max = 1)]
    public float Blend { get; init; }

    /// <summary>Where the blend starts to fade in, from 0 at the fluid's first frame to 100 at its last.</summary>
    [Parameter(Min = 0, Max = 100, Unit = "percent")]
    public int FadeStart { get; init; }

    /// <summary>Where the blend is fully there. 0 gives it from the first frame on.</summary>
    [Parameter(Min = 0, Max = 100, Unit = "percent")]
    public int FadeEnd { get; init; }

    /// <summary>
    /// Above 1, the pattern gets more contrast than the style has, which thin smoke needs to show it clearly.
    /// </summary>
    [Parameter(Min = 0.1, Max = 10)]
    public float Contrast { get; init; } = 1;

    /// <summary>
    /// Layers to compare, with commas. Early ones hold grain, later ones shapes. Empty takes the usual ones.
    /// </summary>
    [Parameter(Suggestions = ["stem", "stage1", "stage2", "stage3", "stage4"])]
    public string Layers { get; init; } = "";

    /// <summary>How the layers are compared.</summary>
    [Parameter]
    public Normalisation Normalisation { get; init; } = Normalisation.Masked;

    /// <inheritdoc/>
    public Cost CostOf(FluidSize input, int? frame) => FeatureCost.Of(input, Context.Effort().Detail, PixelsAtOnce);

    /// <inheritdoc/>
    protected override IEnumerable<string> Validate() => FadeStart > FadeEnd
        ? [$"The fade ends before it starts. Use {Hint("fadeEnd=100")} or a lower 'fadeStart'."]
        : [];

    /// <inheritdoc/>
    protected override void Open() => frameSpan = FadeEnd > 0 ? FrameSpan.Of(Context) : default;

    /// <inheritdoc/>
    protected override (Objective Result, StyleTargets State) Process(Frame frame, StyleTargets? previous)
    {
        var (image, network) = (frame.Get(Image), frame.Get(Network));
        Image[] styles = [.. new[] { frame.Get(Style), frame.Find(OtherStyle) }.OfType<Image>()];
        bool same = previous?.Network == network && previous.Contrast == Contrast;
        StyleTargets targets = same && previous!.Styles.SequenceEqual(styles)
            ? previous
            : new StyleTargets(styles, network, network.Resolve(Layers), image, Contrast, Context.Operators());
        float now = 100 * frameSpan.At(frame.Number);
        float blend = now >= FadeEnd ? Blend : Blend * MathF.Max(0, (now - FadeStart) / (FadeEnd - FadeStart));
        return (new Objective(new GramDistance(image, targets, blend, Normalisation == Normalisation.Masked)), targets);
    }

    private sealed class GramDistance : Quantity
    {
        private readonly StyleTargets targets;
        private readonly Tensor mask;
        private readonly Tensor? cover;
        private readonly Tensor? backdrop;
        private readonly Crop crop;
        private readonly float blend;
        private readonly bool masked;

        public GramDistance(Image image, StyleTargets targets, float blend, bool masked)
            : base(masked && image.Alphas is { } alphas ? [image.Pixels, alphas] : [image.Pixels])
        {
            (this.targets, this.blend, this.masked) = (Hold(targets), blend, masked);
            mask = Keep(masked ? image.Mask : ones_like(image.Mask));
            crop = Crop.Round(mask);

            // Against black, the edge of a painted fluid would be its strongest feature, and be painted as a frame.
            cover = Keep(image.Cover);
            if (cover is not null)
                backdrop = Keep(targets.Styles[0].MeanColour(image.Channels).to(mask.device).view(1, -1, 1, 1));
        }

        protected internal override Evaluation Evaluate(Arguments arguments)
        {
            Crop shaken = crop.Shaken(arguments.Random);
            Tensor[] wanted = targets.At(arguments.Detail, blend);
            Tensor subject = shaken.Of(arguments.Count > 1 ? Nodes.Image.Subject(arguments[1]) : mask);
            var (losses, gradients) = (new List<Tensor>(), new List<Tensor>());

            // Each view has a loss of its own, so the network need hold the features of only a few.
            Chunk.ForEach(mask.shape[0], Math.Max(1, PixelsAtOnce / ((long)crop.Width * crop.Height)), views =>
            {
                Tensor Some(Tensor all) => all.narrow(0, views.Start, views.Length);
                Tensor Shown(Tensor pixels) =>
                    cover is null ? pixels : pixels + backdrop! * (1 - shaken.Of(Some(cover)));
                var picture = new Arguments([Some(arguments[0])], [arguments.Wants(0)]) { Detail = arguments.Detail };
                var (loss, pullback) = targets.Evaluate(picture, pixels => Shown(shaken.Of(pixels)), Some(subject),
                    grams => grams.Zip(wanted, Distance).Aggregate((a, b) => a + b) / mask.shape[0]);
                if (arguments.Wants(0))
                    gradients.Add(pullback(ones_like(loss))[0]!.MoveToOuterDisposeScope());
                losses.Add(loss.MoveToOuterDisposeScope());
            });
            return new Evaluation(
                stack(losses).sum(), gradient => [arguments.Wants(0) ? cat(gradients).mul_(gradient) : null, null]);
        }

        private Tensor Distance(Tensor gram, Tensor target) => masked
            ? (gram - target).square().Total() / target.square().Total().clamp_min(1e-12f)
            : (gram - target).square().Total() / (4 * target.numel());
    }
}
