namespace Lnst.Nodes;

/// <summary>
/// Smoke with the stylization velocity of transport-based style transfer (Kim et al. 2019), which is
/// (1 - share) curl(psi) + share grad(phi). The first part moves smoke without squeezing it; the second only squeezes.
/// </summary>
public sealed class Warp : TensorValue
{
    /// <summary>
    /// Makes a warp from its velocity and, if that is to be optimised, the potentials that it follows from.
    /// </summary>
    internal Warp(Volume source, Quantity velocity, Quantity? potentials = null, float irrotational = 0)
    {
        Source = Hold(source);
        Velocity = Hold(velocity);
        Potentials = Hold(potentials);
        Irrotational = irrotational;
    }

    /// <summary>The unstylized smoke, with the simulation's velocity.</summary>
    public Volume Source { get; }

    /// <summary>[3,z,y,x]: the stylization velocity, xyz at the voxels' centres, in voxels.</summary>
    public Quantity Velocity { get; }

    /// <summary>[4,z,y,x]: psi and phi.</summary>
    internal Quantity? Potentials { get; }

    internal float Irrotational { get; }

    internal static Warp FromPotentials(Volume source, Tensor values, float irrotational)
    {
        var potentials = Quantity.Of(values);

        // Smoothing first keeps the steps of the optimiser from being noise at the size of a voxel.
        Tensor Field(IReadOnlyList<Tensor> x)
        {
            Tensor smooth = Grids.Blur(x[0], 1f / 4);
            return Grids.Curl(smooth) * (1 - irrotational) + Grids.Gradient(smooth[3]) * irrotational;
        }

        return new Warp(source, new Formula(Field, potentials), potentials, irrotational);
    }

    /// <summary>
    /// A [channels,z,y,x] field of one frame, carried to the next or the one before by the simulation's velocity.
    /// </summary>
    internal static Tensor Advect(Tensor field, Volume from, Volume to, int frames, Operators.TensorOperators operators)
    {
        Volume driver = frames > 0 ? from : to;
        Tensor at = to.Box.Centres(arange(to.Box.Count, int64, field.device));
        if (driver.Velocity is { } velocity)
            at = operators.Advect(velocity, driver.Box, at, -frames);
        return stack(
            field.unbind().Select(channel => operators.SampleCubic(channel, from.Box, at).view(to.Box.Shape())));
    }
}
