namespace Lnst.Nodes.Direction;

/// <summary>
/// Disturbs the density that smoke particles carry, differently over time, so that the pattern keeps evolving where
/// the flow alone would hold it still. Put it before Optimize.
/// </summary>
[Node("density-noise", "Direction")]
internal sealed class DensityNoise : FrameNode<Particles>
{
    /// <summary>Smoke particles with a density.</summary>
    public required Input<Particles> Particles { get; init; }

    /// <summary>The largest disturbance, as a fraction of a particle's density.</summary>
    [Parameter(Min = 0, Max = 4)]
    public float Amount { get; init; } = 0.5f;

    /// <summary>The size of the noise's blobs, as a fraction of the domain's longest side.</summary>
    [Parameter(Min = 0.01, Max = 1)]
    public float Size { get; init; } = 0.08f;

    /// <summary>How long the noise takes to become another.</summary>
    [Parameter(Min = 1, Max = 1000, Unit = "frames")]
    public int Period { get; init; } = 4;

    /// <inheritdoc/>
    protected override Particles Process(Frame frame)
    {
        Particles particles = frame.Get(Particles);
        if (Amount == 0)
            return particles;
        Space space = particles.Source.Space;
        var lattice = new Box(default, new Int3((int)(1 / Size) + 2));
        Tensor Pattern(int key)
        {
            Random random = Context.RandomFor(key, 5);
            float[] values = [.. Enumerable.Range(0, (int)lattice.Count).Select(_ => random.NextSingle() * 2 - 1)];
            return Layout.Upload<float>(values, particles.Ids.device, lattice.Shape());
        }

        // Sine and cosine weights keep the noise equally strong between its keys.
        int key = (int)Math.Floor((double)frame.Number / Period);
        var (next, last) = float.SinCosPi((frame.Number - key * Period) / (2f * Period));
        Tensor at =
            (particles.Positions - space.Domain.Min.Column(particles.Ids.device)) / (Size * space.Extent) + 0.5f;
        Tensor noise = Context.Operators().SampleCubic(Pattern(key) * last + Pattern(key + 1) * next, lattice, at);
        return new Particles(particles.All with { Noise = noise.mul_(Amount) });
    }
}
