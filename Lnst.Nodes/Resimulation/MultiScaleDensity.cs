using Lnst.Nodes.Operators;

namespace Lnst.Nodes.Resimulation;

/// <summary>
/// Gives particles the density of the smoke that they stand for, as a sum of scales: each holds what the coarser ones
/// missed, at half their radius. Stylization changes every scale, so more scales give a finer pattern.
/// </summary>
[Node("multi-scale-density", "Resimulation", Title = "Multi-scale Density", Lane = Lane.Io)]
internal sealed class MultiScaleDensity : FrameNode<Particles>, IHasCost
{
    /// <summary>The particles to fill.</summary>
    public required Input<Particles> Particles { get; init; }

    /// <summary>The number of scales.</summary>
    [Parameter(Min = 1, Max = 4)]
    public int Scales { get; init; } = 2;

    /// <summary>The support radius of the coarsest scale.</summary>
    [Parameter(Min = 1, Max = 8, Unit = "voxels")]
    public float Radius { get; init; } = 2;

    /// <inheritdoc/>
    public Cost CostOf(FluidSize input, int? frame) =>
        new(input with { Changes = input.Changes + Scales }) { Lasting = input.Particles * (4 * Scales) };

    /// <inheritdoc/>
    protected override Particles Process(Frame frame)
    {
        TensorOperators operators = Context.Operators();
        Particles particles = frame.Get(Particles);
        Region region = particles.Source.Region;
        Splatter splatter = operators.Splatter(particles.Positions, region);
        Tensor missed = particles.Source.Stored.Plain;
        var scales = new DensityScales(empty([Scales, particles.Count], device: missed.device), Radius);
        for (int scale = 0; scale < Scales; scale++)
        {
            Tensor values = scales.Values[scale].copy_(operators.SampleCubic(missed, region, particles.Positions));
            if (scale == 0)
                values.relu_();
            float radius = scales.Radius(scale);
            if (scale < Scales - 1)
                missed = missed - splatter.Splat(values, radius).mul_(splatter.Normaliser(radius));
        }

        return particles.WithDensity(scales);
    }
}
