namespace Lnst.Nodes.Resimulation;

/// <summary>
/// Keeps each particle at the density that it was born with, in place of reading it anew each frame. This is the
/// simplest way to re-simulate, and the least exact: it is here for comparison.
/// </summary>
[Node("carry-density", "Resimulation")]
internal sealed class CarryDensity : SequentialNode<Particles, Particles>
{
    /// <summary>Smoke particles with a density.</summary>
    public required Input<Particles> Particles { get; init; }

    /// <inheritdoc/>
    protected override (Particles Result, Particles State) Process(Frame frame, Particles? previous)
    {
        Particles particles = frame.Get(Particles);
        if (particles.Density is { } now && previous is { Count: > 0, Density: { } before })
        {
            Tensor index = Context.Operators().Match(particles.Ids, previous.Ids);
            Tensor values = where(index.ge(0), before.Values.Columns(index.relu()), now.Values);
            particles = particles.WithDensity(new DensityScales(values, now.Radius(0)));
        }

        return (particles, particles);
    }
}
