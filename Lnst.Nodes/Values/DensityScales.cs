namespace Lnst.Nodes;

/// <summary>A density as a sum of splats, each with half the radius of the one before.</summary>
public sealed class DensityScales : TensorValue
{
    private readonly float coarsest;

    /// <summary>Makes the scales from their values and the first one's support radius, in voxels.</summary>
    public DensityScales(Tensor values, float radius)
    {
        Values = Keep(values);
        coarsest = radius;
    }

    /// <summary>[scales,N]: the density at each particle, then what each coarser sum missed there.</summary>
    public Tensor Values { get; }

    /// <summary>The number of scales.</summary>
    public int Count => (int)Values.shape[0];

    /// <summary>A scale's support radius, in voxels.</summary>
    public float Radius(int scale) => coarsest / (1 << scale);
}
