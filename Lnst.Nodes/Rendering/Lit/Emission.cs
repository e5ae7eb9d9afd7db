using System.Numerics;

namespace Lnst.Nodes.Rendering;

/// <summary>Flames that glow within some smoke, which dims them: j = the smoke's j + colour * flame.</summary>
internal sealed class Emission(Shading smoke, Vector3 colour) : Shading
{
    /// <summary>
    /// Flames hide nothing. Those that send a tenth of white count as much as an optical depth of 0.6.
    /// </summary>
    private const float FlameCover = 6;

    /// <summary>Beside flames, thin smoke is hardly noticed.</summary>
    private const float SmokeCover = 0.25f;

    public override Quantity Extinction(Voxels voxels) => smoke.Extinction(voxels);

    public override Quantity Radiance(Voxels voxels, Quantity extinction) =>
        smoke.Radiance(voxels, extinction) + Flame(voxels) * voxels.Constant(colour);

    public override Quantity Cover(Voxels voxels, Quantity extinction) => smoke.Cover(voxels, extinction) * SmokeCover
        + Flame(voxels) * (FlameCover * MathF.Max(colour.X, MathF.Max(colour.Y, colour.Z)));

    internal override bool Suits(Volume volume) => volume.Stored.Flame is not null;

    private static Quantity Flame(Voxels voxels) => voxels[SmokeField.Flame].Rectified();
}
