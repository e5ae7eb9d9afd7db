using Lnst.Nodes.Operators;

namespace Lnst.Nodes.Transfer;

/// <summary>Splats the particles' density, with its stylization, back into the grid that they came from.</summary>
[Node("particles-to-grid", "Transfer")]
public sealed class ParticlesToGrid : FrameNode<Volume>
{
    /// <summary>Particles that carry a density.</summary>
    public required Input<Particles> Particles { get; init; }

    /// <summary>How much of the stylization to apply.</summary>
    [Parameter(Min = 0, Max = 4)]
    public float Strength { get; init; } = 1;

    /// <summary>Add back what the particles miss of the input, so that strength 0 returns the input exactly.</summary>
    [Parameter]
    public bool Residual { get; init; } = true;

    /// <inheritdoc/>
    protected override Volume Process(Frame frame)
    {
        Particles particles = frame.Get(Particles);
        Splatter splatter = Context.Operators().Splatter(particles.Positions, particles.Source.Box);
        return new Volume(particles.Source, new DensitySplat(particles, splatter, Strength, Residual));
    }
}

/// <summary>
/// d = max(0, base + sum over scales of the weighted average of density * change). The base is the input, or the
/// scales' own reconstruction of it. With the positions fixed this is linear up to the clamp.
/// </summary>
internal sealed class DensitySplat : Quantity
{
    private readonly Splatter splatter;
    private readonly DensityScales scales;
    private readonly Tensor[] normalisers;
    private readonly Tensor unchanged;
    private readonly Tensor amplitude;

    public DensitySplat(Particles particles, Splatter splatter, float strength, bool residual)
        : base(particles.RequireDensity().Change)
    {
        this.splatter = Hold(splatter);
        scales = Hold(particles.RequireDensity().Density);
        normalisers = [.. Enumerable.Range(0, scales.Count).Select(scale => Keep(splatter.Normaliser(scales.Radius(scale))))];
        amplitude = Keep(scales.Values[0] * strength);
        unchanged = Keep(residual ? particles.Source.Plain : Add(zeros_like(particles.Source.Plain), scales.Values));
    }

    protected internal override Evaluation Evaluate(Arguments arguments)
    {
        // Where the input is negative, as some solvers leave it, that is the floor.
        Tensor density = Add(unchanged, arguments[0] * amplitude);
        density = arguments.Wants(0) ? density.relu_() : maximum(density, unchanged.clamp_max(0));
        return new Evaluation(density, gradient =>
        {
            Tensor passed = density.sign().mul_(gradient);
            IEnumerable<Tensor> byScale = normalisers.Select((normaliser, scale) =>
                splatter.Gather(passed * normaliser, scales.Radius(scale)));
            return [stack(byScale).mul_(amplitude)];
        });
    }

    private Tensor Add(Tensor grid, Tensor values)
    {
        for (int scale = 0; scale < scales.Count; scale++)
            grid = splatter.Splat(values[scale], scales.Radius(scale)).mul_(normalisers[scale]).add_(grid);
        return grid;
    }
}
