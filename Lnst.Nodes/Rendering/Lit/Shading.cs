namespace Lnst.Nodes.Rendering;

/// <summary>
/// What a ray gathers: how much light each voxel stops, and how much it sends to the camera. A pixel is the integral
/// of the radiance times the transmittance along its ray. Which rays there are is the render's business.
/// </summary>
public abstract class Shading
{
    /// <summary>One channel, not negative: the optical depth of one world unit.</summary>
    public abstract Quantity Extinction(Voxels voxels);

    /// <summary>One channel for grey, or three for linear RGB: the light that one world unit sends out.</summary>
    /// <param name="voxels">The fluid, and its lights.</param>
    /// <param name="extinction">What <see cref="Extinction"/> returned for them.</param>
    public abstract Quantity Radiance(Voxels voxels, Quantity extinction);

    /// <summary>
    /// One channel, like the extinction: how much of the picture each voxel makes the fluid's own. It gives the
    /// picture's alpha, and so the mask and the outline. It is the extinction, unless the fluid glows.
    /// </summary>
    public virtual Quantity Cover(Voxels voxels, Quantity extinction) => extinction;

    /// <summary>Whether it can draw a fluid. A viewer may show a graph's fluids with the nearest material.</summary>
    internal virtual bool Suits(Volume volume) => true;
}
