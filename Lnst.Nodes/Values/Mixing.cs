namespace Lnst.Nodes;

/// <summary>How fields combine where voxels or fluids meet.</summary>
internal static class Mixing
{
    /// <summary>What a fluid counts as in a field that it lacks: none of an amount, and white for paint.</summary>
    public static float Blank(this FieldKind kind) => kind == FieldKind.Amount ? 0 : 1;

    /// <summary>A density too thin to see, which keeps a mean finite in empty voxels.</summary>
    public static float LeastDensity(this Space space) => 1e-6f * space.DensityUnit;

    /// <summary>
    /// [channels,z,y,x] paint through a linear filter f of [z,y,x] grids: f(density * paint) / f(density). So the
    /// paint of empty voxels, which means nothing, does not bleed into the fluid.
    /// </summary>
    public static Tensor Filtered(Tensor paint, Tensor density, Space space, Func<Tensor, Tensor> filter)
    {
        Tensor weight = density.relu() + space.LeastDensity();
        return stack((paint * weight).unbind().Select(filter)) / filter(weight);
    }
}
