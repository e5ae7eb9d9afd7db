namespace Lnst.Nodes.Temporal;

/// <summary>Blurs each particle's stylization over neighbouring frames, so that patterns do not flicker.</summary>
[Node("temporal-smooth", "Temporal")]
public sealed class TemporalSmooth : WindowedNode<Particles>
{
    /// <summary>Stylized particles.</summary>
    public required Input<Particles> Particles { get; init; }

    /// <summary>Width of the Gaussian. Larger is calmer and softer.</summary>
    [Parameter(Min = 0, Max = 16, Unit = "frames")]
    public float Sigma { get; init; } = 1;

    /// <inheritdoc/>
    protected override int Radius => (int)MathF.Ceiling(2 * Sigma);

    /// <inheritdoc/>
    protected override Particles Process(Window window)
    {
        Particles centre = window.Centre.Get(Particles);
        Tensor sum = centre.RequireDensity().Change.Value.clone().contiguous();
        Tensor weights = ones([centre.Count], device: sum.device);
        foreach (Frame frame in window.Frames)
        {
            float distance = (frame.Number - window.Centre.Number) / Sigma;
            Particles other = frame.Get(Particles);
            if (frame.Number == window.Centre.Number || other.Count == 0)
                continue;

            // A particle's weights add up to 1 over the frames in which it exists.
            using var scope = NewDisposeScope();
            Tensor index = Context.Operators().Match(centre.Ids, other.Ids);
            Tensor weight = index.ge(0).to(float32).mul_(MathF.Exp(-distance * distance / 2));
            sum.add_(other.RequireDensity().Change.Value.Columns(index.relu_()).mul_(weight));
            weights.add_(weight);
        }

        return centre.WithChange(sum.div_(weights));
    }
}
