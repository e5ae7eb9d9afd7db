using System.Numerics;
using Lnst.Nodes.Operators;
using Lnst.Nodes.Transfer;

namespace Lnst.Nodes.Surfaces;

/// <summary>
/// Turns a liquid's displaced particles into a smooth field, whose level 0.3 is the liquid's surface. Surface Shader
/// draws that surface, and Mesh makes triangles of it.
/// </summary>
[Node("liquid-surface", "Transfer", Lane = Lane.Io)]
internal sealed class LiquidSurface : FrameNode<Volume>, IHasCost
{
    /// <summary>A liquid's particles, by way of Prepare Surface.</summary>
    public required Input<Particles> Particles { get; init; }

    /// <summary>How much of the stylization to apply.</summary>
    [Parameter(Min = 0, Max = 4)]
    public float Strength { get; init; } = 1;

    /// <summary>The surface's field, on the voxels of a lattice that is the same in every frame.</summary>
    internal static Volume Of(Particles particles, SurfaceSettings settings, float strength, TensorOperators operators)
    {
        var (zoom, contained) = settings;
        Box box = Extent(particles, zoom).Box;
        Volume source = particles.Source;
        Space space = source.Space with { Domain = Scaled(source.Space.Domain, zoom), IsSurface = true };
        Matrix4x4 toWorld =
            Matrix4x4.CreateTranslation(new Vector3(0.5f)) * Matrix4x4.CreateScale(1 / zoom) * source.CellsToWorld;
        var (rest, positions) = (particles.Positions * zoom, Displacement.Applied(particles, strength) * zoom);
        var field = new ColourField(positions, rest, box, operators);
        var plain = new Volume(space, box, Placement.Oriented(space.Domain, toWorld), field.Plain);
        var zoomed = new Particles(particles.All with { Source = plain, Positions = rest });
        return particles.Paints.Aggregate(
            plain.WithDensity(new Confinement(field, Confinement.Ceiling(field.Plain, contained ? space.Up : null))),
            (volume, paint) => volume.WithField(VolumeField.Paint(
                paint.Name, paint.Start.Count, new TintSplat(paint, positions, zoomed, operators, strength))));
    }

    /// <summary>The voxels round the particles that have not strayed, with room for the style.</summary>
    internal static (Box Box, long Strays) Extent(Particles particles, float zoom)
    {
        // Spray may leave the domain, but a drop that falls for ever must not make the grid grow with it.
        Box reach = particles.Source.Space.Domain.Grow(particles.Source.Space.Extent);
        Tensor at = particles.Positions;
        Tensor near = at.ge(reach.Min.Column(at.device)).logical_and_(at.le(reach.Max.Column(at.device))).all(0);
        at = at.Columns(near.nonzero().view(-1)) * zoom;
        if (at.shape[1] == 0)
            return (new Box(default, new Int3(2)), particles.Count);
        static Int3 Voxel(Tensor point) => point.floor().clamp(-1e6f, 1e6f).Download<float>() is [var x, var y, var z]
            ? new Int3((int)x, (int)y, (int)z)
            : default;
        Box box = Box.Between(Voxel(at.amin([1])), Voxel(at.amax([1])) + new Int3(1)).Grow(ColourField.Reach);
        return (box, particles.Count - at.shape[1]);
    }

    /// <exception cref="NodeException">The volume is not a surface's field.</exception>
    internal static Volume Checked(Volume volume) => volume.Space.IsSurface
        ? volume
        : throw new NodeException("The volume has no surface. Wire in one from Liquid Surface.");

    /// <inheritdoc/>
    public Cost CostOf(FluidSize input, int? frame) => new(input)
    {
        Passing = input.Voxels * 16 + input.Particles * 20,
        Step = input.Voxels * 24 + input.Particles * 40,
    };

    /// <inheritdoc/>
    protected override Volume Process(Frame frame) =>
        frame.Get(Particles) is { All.Liquid.Surface: { } settings } particles
            ? Of(particles, settings, Strength, Context.Operators())
            : throw new NodeException("The particles have no radius. Pass a liquid's through Prepare Surface first.");

    /// <summary>A 2D liquid becomes a plate, so its domain gains some depth.</summary>
    private static Box Scaled(Box domain, float zoom)
    {
        int Side(int cells) => Math.Max(2, (int)MathF.Ceiling(cells * zoom));
        return new Box(default, new Int3(Side(domain.Size.X), Side(domain.Size.Y), Side(domain.Size.Z)));
    }
}
