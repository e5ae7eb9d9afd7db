namespace Lnst.Nodes.Losses;

/// <summary>The mean difference between neighbouring pixels of the fluid. A little of it removes speckle.</summary>
[Node("total-variation", "Losses")]
internal sealed class TotalVariation : FrameNode<Objective>
{
    /// <summary>The render of the fluid.</summary>
    public required Input<Image> Image { get; init; }

    /// <inheritdoc/>
    protected override Objective Process(Frame frame) => new(new Variation(frame.Get(Image)));

    private sealed class Variation : Quantity
    {
        private static readonly int[] Dims = [2, 3];

        /// <summary>For each of the dimensions, the weights of the pairs along it.</summary>
        private readonly Tensor[] weights;

        public Variation(Image image)
            : base(image.Pixels)
        {
            Tensor mask = image.Mask, total = (mask.Total() * image.Channels).clamp_min(1e-6f);
            weights = [.. Dims.Select(dim => Keep(minimum(Pairs(mask, dim, 0), Pairs(mask, dim, 1)) / total))];
        }

        protected internal override Evaluation Evaluate(Arguments arguments)
        {
            Tensor pixels = arguments[0];
            Tensor[] steps = [.. Dims.Select(dim => Pairs(pixels, dim, 1) - Pairs(pixels, dim, 0))];
            Tensor[] slopes = [.. steps.Zip(weights, (step, weight) => step.sign().mul_(weight))];
            return new Evaluation(steps[0].mul_(slopes[0]).Total() + steps[1].mul_(slopes[1]).Total(), gradient =>
            {
                Tensor sum = zeros_like(pixels);
                foreach (var (dim, slope) in Dims.Zip(slopes))
                {
                    Pairs(sum, dim, 1).add_(slope);
                    Pairs(sum, dim, 0).sub_(slope);
                }

                return [sum.mul_(gradient)];
            });
        }

        /// <summary>The first or the second of each pair of neighbours.</summary>
        private static Tensor Pairs(Tensor pixels, int dim, int which) =>
            pixels.narrow(dim, which, pixels.size(dim) - 1);
    }
}
