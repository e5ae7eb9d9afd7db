namespace Lnst.Nodes.Transfer;

/// <summary>Gives particles the density of any volume, by cubic interpolation, as a single scale.</summary>
[Node("grid-to-particles", "Transfer", Title = "Grid to Particles")]
internal sealed class GridToParticles : FrameNode<Particles>
{
    /// <summary>The particles to fill.</summary>
    public required Input<Particles> Particles { get; init; }

    /// <summary>The grid to read, in the same voxels as the particles.</summary>
    public required Input<Volume> Volume { get; init; }

    /// <summary>The support radius with which the density goes back to a grid.</summary>
    [Parameter(Min = 1, Max = 8, Unit = "voxels")]
    public float Radius { get; init; } = 2;

    /// <inheritdoc/>
    protected override Particles Process(Frame frame)
    {
        Particles particles = frame.Get(Particles);
        Volume volume = frame.Get(Volume).On(particles.Ids.device);

        // Only one of the two may be coarse.
        Tensor at = particles.Positions * ((float)particles.Source.Space.Coarsening / volume.Space.Coarsening);
        Tensor values = Context.Operators().SampleCubic(volume.Stored.Density.Value, volume.Region, at).relu_();
        return particles.WithDensity(new DensityScales(values.unsqueeze(0), Radius));
    }
}
