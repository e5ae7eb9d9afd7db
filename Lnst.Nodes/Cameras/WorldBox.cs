using System.Numerics;

namespace Lnst.Nodes.Rendering;

/// <summary>A box of voxels in the world, where it may be turned: Corner + a X + b Y + c Z, from 0 to 1.</summary>
internal readonly record struct WorldBox(Vector3 Corner, Vector3 X, Vector3 Y, Vector3 Z)
{
    public Vector3 Centre => Corner + (X + Y + Z) / 2;

    /// <summary>The corners. Bits 0, 1 and 2 of the index say whether X, Y and Z are added.</summary>
    public Vector3[] Corners =>
    [
        Corner, Corner + X, Corner + Y, Corner + X + Y,
        Corner + Z, Corner + X + Z, Corner + Y + Z, Corner + X + Y + Z,
    ];

    /// <summary>The domain, reckoned in the input's voxels, so that coarsening or upscaling does not move it.</summary>
    public static WorldBox DomainOf(Volume volume)
    {
        Space space = volume.Original.Space;
        int InInput(int cells) => cells * space.Coarsening / space.Refinement;
        Int3 Corner(Int3 at) => new(InInput(at.X), InInput(at.Y), space.IsFlat ? at.Z : InInput(at.Z));
        return InInputOf(volume, Box.Between(Corner(space.Domain.Min), Corner(space.Domain.Max)));
    }

    /// <summary>Where there is fluid in any frame, or the domain if that is not known.</summary>
    public static WorldBox ReachOf(Volume volume) =>
        volume.Original.SourceInfo?.Reach is { } reach ? InInputOf(volume, reach) : DomainOf(volume);

    public static WorldBox Of(Box cells, Matrix4x4 toWorld) => new(
        Vector3.Transform(cells.Min.ToVector(), toWorld),
        Vector3.TransformNormal(cells.Size.X * Vector3.UnitX, toWorld),
        Vector3.TransformNormal(cells.Size.Y * Vector3.UnitY, toWorld),
        Vector3.TransformNormal(cells.Size.Z * Vector3.UnitZ, toWorld));

    /// <summary>As in "(1, 0, 2.5)".</summary>
    public static string Spell(Vector3 point) =>
        FormattableString.Invariant($"({point.X + 0:G5}, {point.Y + 0:G5}, {point.Z + 0:G5})");

    /// <summary>Its bounds along the world's axes, as in "from (0, 0, 0) to (1, 1, 2)".</summary>
    public override string ToString() =>
        $"from {Spell(Corners.Aggregate(Vector3.Min))} to {Spell(Corners.Aggregate(Vector3.Max))}";

    private static WorldBox InInputOf(Volume volume, Box cells) =>
        Of(cells, Matrix4x4.CreateTranslation(new Vector3(-0.5f)) * volume.Placement.IndexToWorld);
}
