namespace Lnst.Nodes;

/// <summary>One frame of particles, with the attributes that stylization changes.</summary>
public sealed class Particles : TensorValue
{
    /// <summary>Makes particles that carry nothing yet.</summary>
    public Particles(Volume source, Tensor ids, Tensor positions)
    {
        // The velocity is three times the size of the density, and windows hold several frames.
        Source = Hold(source.Velocity is null
            ? source
            : new Volume(source.Space, source.Box, source.Placement, source.Plain));
        Ids = Keep(ids);
        Positions = Keep(positions);
    }

    private Particles(Particles other, DensityScales? density, Quantity? change)
        : this(other.Source, other.Ids, other.Positions)
    {
        Density = Hold(density);
        Change = Hold(change);
    }

    /// <summary>The grid that the particles stand for.</summary>
    public Volume Source { get; }

    /// <summary>[N] int64, unique. A particle keeps its id for life; its place in the arrays changes.</summary>
    public Tensor Ids { get; }

    /// <summary>[3,N] xyz, in cells.</summary>
    public Tensor Positions { get; }

    /// <summary>The number of particles.</summary>
    public long Count => Ids.shape[0];

    /// <summary>The density that the particles carry, if they have been given one.</summary>
    public DensityScales? Density { get; }

    /// <summary>[scales,N]: the stylization, as a fraction of each particle's density. Null without a density.</summary>
    public Quantity? Change { get; }

    /// <summary>The same particles with a density, and no stylization.</summary>
    public Particles WithDensity(DensityScales density) =>
        new(this, density, Quantity.Of(zeros([1, 1], device: Ids.device).expand(density.Values.shape)));

    /// <summary>The same particles with another stylization.</summary>
    public Particles WithChange(Tensor change) => new(this, Density, Quantity.Of(change));

    internal (DensityScales Density, Quantity Change) RequireDensity() =>
        Density is null || Change is null
            ? throw new NodeException("The particles carry no density. Pass them through Multi-scale Density first.")
            : (Density, Change);
}

/// <summary>A density as a sum of splats, each with half the radius of the one before.</summary>
public sealed class DensityScales : TensorValue
{
    private readonly float coarsest;

    /// <summary>Makes the scales from their values and the first one's support radius, in cells.</summary>
    public DensityScales(Tensor values, float radius)
    {
        Values = Keep(values);
        coarsest = radius;
    }

    /// <summary>[scales,N]: the density at each particle, then what each coarser sum missed there.</summary>
    public Tensor Values { get; }

    /// <summary>The number of scales.</summary>
    public int Count => (int)Values.shape[0];

    /// <summary>A scale's support radius, in cells.</summary>
    public float Radius(int scale) => coarsest / (1 << scale);
}
