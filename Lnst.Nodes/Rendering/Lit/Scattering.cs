namespace Lnst.Nodes.Rendering;

/// <summary>
/// Light scattered once, equally in all directions: j = extinction * albedo * (irradiance / 4 pi + visible sky).
/// </summary>
internal sealed class Scattering(float density, float albedo, float sky) : Shading
{
    public override Quantity Extinction(Voxels voxels) => voxels[Volume.DensityName].Rectified() * density;

    public override Quantity Radiance(Voxels voxels, Quantity extinction)
    {
        Quantity light = voxels.Irradiance(extinction) * (albedo / (4 * MathF.PI));

        // The sky's shadows are soft, so those of the unstylized smoke serve in every step.
        if (sky > 0)
            light += voxels.Openness(Extinction(voxels.Unstylized())) * (albedo * sky);
        return extinction * light;
    }

    internal override bool Suits(Volume volume) => !volume.Space.IsSurface;
}
