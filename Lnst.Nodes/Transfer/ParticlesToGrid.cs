using Lnst.Nodes.Operators;

namespace Lnst.Nodes.Transfer;

/// <summary>
/// Splats particles, with their stylization, into a grid: smoke as a weighted average of the densities that they
/// carry or as their carving of the input, and liquid as an SPH sum at the displaced positions. Their paint goes along,
/// as do their source's other fields.
/// </summary>
[Node("particles-to-grid", "Transfer", Title = "Particles to Grid", Lane = Lane.Io)]
internal sealed class ParticlesToGrid : FrameNode<Volume>, IHasCost
{
    /// <summary>A liquid's particles, or smoke's with a density or a carving.</summary>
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
    /// Softens the change at the size of a voxel, where it is mostly noise. 0.2 is the paper's [1,3,1] filter.
    /// </summary>
    [Parameter(Min = 0, Max = 0.33)]
    public float Blur { get; init; }

    /// <summary>Scale the density, and a carving's other amounts, so that the total is exactly the input's.</summary>
    [Parameter]
    public bool KeepMass { get; init; }

    internal static Volume Splat(
        Particles particles, TensorOperators operators, float strength, bool residual, bool keepMass = false)
    {
        Quantity positions = Displacement.Applied(particles, strength);
        FieldSet amounts = particles.All.Carving is { } carving
            ? CarvedField.Apply(particles, carving, operators, strength, keepMass).Stored
            : particles.Source.Stored.WithDensity(Density(particles, positions, operators, strength, residual));
        IEnumerable<VolumeField> paints = particles.Paints.Select(paint => VolumeField.Paint(
            paint.Name, paint.Start.Count, new TintSplat(paint, positions, particles, operators, strength)));
        return particles.Source.With([.. amounts.Fields.Values, .. paints]);
    }

    /// <inheritdoc/>
    public Cost CostOf(FluidSize input, int? frame) => input.IsCarved
        ? new(input)
        {
            Passing = input.TiledVoxels * (12 * input.Fields),
            Step = input.TiledVoxels * (40 + 30 * input.Fields),
        }
        : new(input)
        {
            Passing = input.Voxels * (4 + 4 * input.Paints) + input.Particles * 4,
            Step = input.Voxels * (12 + 12 * input.Paints) + input.Particles * 20,
        };

    /// <inheritdoc/>
    protected override Volume Process(Frame frame)
    {
        Volume volume = Splat(frame.Get(Particles), Context.Operators(), Strength, Residual, KeepMass);
        Quantity density = volume.Stored.Density;
        if (Blur > 0)
            density = new Formula(x => Softened(x, volume.Region), density, Quantity.Of(volume.Stored.Plain));

        // A carving keeps its mass where its particles are, and needs no more.
        if (KeepMass && density is not TiledGrid)
            density = new Formula(Rescaled, density, Quantity.Of(volume.Stored.Plain));
        return new Volume(volume, volume.Stored.WithDensity(density));
    }

    /// <summary>The density, made in the way that suits what the particles carry.</summary>
    private static Quantity Density(
        Particles particles, Quantity positions, TensorOperators operators, float strength, bool residual) =>
        particles switch
        {
            { All.Liquid: { } liquid } => new SphSum(positions, particles.Source.Box, liquid.Grid.Mass, operators),
            { Density: not null } => new DensitySplat(particles, operators, strength, residual),
            _ => throw new NodeException(
                "The particles carry no density. Pass them through Multi-scale Density or Carve first."),
        };

    private Tensor Softened(IReadOnlyList<Tensor> x, Region region) =>
        maximum(region.Filtered(x[0] - x[1], 1, part => Grids.Blur(part, Blur)) + x[1], x[1].clamp_max(0));

    private static Tensor Rescaled(IReadOnlyList<Tensor> x) =>
        x[0] * (x[1].Total().clamp_min(1e-30f) / x[0].Total().clamp_min(1e-30f));
}
