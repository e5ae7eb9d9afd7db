using Lnst.Nodes.Operators;

namespace Lnst.Nodes.Transfer;

/// <summary>
/// Splats particles, with their stylization, into a grid: smoke as a weighted average of the densities that they carry,
/// liquid as an SPH sum at the displaced positions. A colour or scalar that they have been painted with goes along.
/// </summary>
[Node("particles-to-grid", "Transfer", Title = "Particles to Grid", Lane = Lane.Io)]
internal sealed class ParticlesToGrid : FrameNode<Volume>
{
    /// <summary>A liquid's particles, or smoke's with a density.</summary>
    public required Input<Particles> Particles { get; init; }

    /// <summary>How much of the stylization to apply.</summary>
    [Parameter(Min = 0, Max = 4)]
    public float Strength { get; init; } = 1;

    /// <summary>
    /// Add back what smoke particles miss of the input, so that strength 0 returns the input exactly.
    /// </summary>
    [Parameter]
    public bool Residual { get; init; } = true;

    /// <summary>
    /// Softens the change at the size of a cell, where it is mostly noise. 0.2 is the paper's [1,3,1] filter.
    /// </summary>
    [Parameter(Min = 0, Max = 0.33)]
    public float Blur { get; init; }

    /// <summary>Scale the density so that its total is exactly the input's.</summary>
    [Parameter]
    public bool KeepMass { get; init; }

    internal static Volume Splat(Particles particles, TensorOperators operators, float strength, bool residual)
    {
        Box box = particles.Source.Box;
        Quantity positions = Displacement.Applied(particles, strength);
        Quantity density = particles switch
        {
            { All.Liquid: { } liquid } => new SphSum(positions, box, liquid.Grid.Mass, operators),
            { Density: not null } => new DensitySplat(particles, operators, strength, residual),
            _ => throw new NodeException(
                "The particles carry no density. Pass them through Multi-scale Density first."),
        };
        Tint? tint = particles.All.Paint is var (name, start)
            ? new Tint(name, start.Length, new TintSplat(positions, particles, operators, strength))
            : null;
        return new Volume(particles.Source, density, tint);
    }

    /// <inheritdoc/>
    protected override Volume Process(Frame frame)
    {
        Volume volume = Splat(frame.Get(Particles), Context.Operators(), Strength, Residual);
        Quantity density = volume.Density;
        if (Blur > 0)
            density = new Formula(Softened, density, Quantity.Of(volume.Plain));
        if (KeepMass)
            density = new Formula(Rescaled, density, Quantity.Of(volume.Plain));
        return new Volume(volume, density, volume.Tint);
    }

    private Tensor Softened(IReadOnlyList<Tensor> x) =>
        maximum(Grids.Blur(x[0] - x[1], Blur) + x[1], x[1].clamp_max(0));

    private static Tensor Rescaled(IReadOnlyList<Tensor> x) =>
        x[0] * (x[1].Total().clamp_min(1e-30f) / x[0].Total().clamp_min(1e-30f));
}
