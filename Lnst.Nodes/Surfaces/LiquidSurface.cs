using System.Numerics;
using System.Runtime.CompilerServices;
using Lnst.Nodes.Operators;
using Lnst.Nodes.Sources;
using Lnst.Nodes.Transfer;

namespace Lnst.Nodes.Surfaces;

/// <summary>
/// Turns a liquid's displaced particles into a smooth field, whose level 0.3 is the liquid's surface. Surface Shader
/// draws that surface, and Mesh makes triangles of it.
/// </summary>
[Node("liquid-surface", "Transfer", Lane = Lane.Io)]
internal sealed class LiquidSurface : FrameNode<Volume>
{
    /// <summary>The radius in particle spacings, where none is given.</summary>
    internal const float UsualRadius = 2;

    private const int MostVoxels = 1 << 29;

    /// <summary>Boxed, so that the copies of a node with keys share it.</summary>
    private readonly StrongBox<int> hasWarned = new();

    /// <summary>A liquid's particles.</summary>
    public required Input<Particles> Particles { get; init; }

    /// <summary>
    /// The radius of a particle, as in Blender's Points to Volume. Voxels are half as wide. Larger is smoother and
    /// quicker, and holds less of the pattern. 0 takes twice the particles' spacing.
    /// </summary>
    [Parameter(Min = 0, Max = 1e6, Unit = "world units")]
    public float Radius { get; init; }

    /// <summary>How much of the stylization to apply.</summary>
    [Parameter(Min = 0, Max = 4)]
    public float Strength { get; init; } = 1;

    /// <summary>
    /// Lets the liquid grow only upwards, which keeps it out of a floor and walls of any shape. Turn it off for a
    /// liquid that touches nothing.
    /// </summary>
    [Parameter]
    public bool Contained { get; init; } = true;

    /// <summary>Voxels to one of the particles' cells, for a radius that may be 0.</summary>
    internal static float Zoom(float cell, float spacing, float radius) =>
        2 * cell / (radius > 0 ? radius : UsualRadius * spacing);

    /// <summary>The surface of a liquid's particles with the usual settings, for a viewer.</summary>
    internal static Volume Of(Particles particles, LiquidGrid grid, TensorOperators operators)
    {
        float zoom = Zoom(grid.Cell, grid.Spacing, radius: 0);
        return Of(particles, Extent(particles, zoom).Box, zoom, strength: 1, contained: true, operators);
    }

    /// <summary>The surface's field on the voxels of a lattice that is the same in every frame.</summary>
    private static Volume Of(
        Particles particles, Box box, float zoom, float strength, bool contained, TensorOperators operators)
    {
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
    private static (Box Box, long Strays) Extent(Particles particles, float zoom)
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
    protected override Volume Process(Frame frame)
    {
        Particles particles = frame.Get(Particles);
        LiquidGrid grid = particles.All.Liquid?.Grid
            ?? throw new NodeException("Only a liquid has a surface, and these particles are smoke's.");
        float zoom = Zoom(grid.Cell, grid.Spacing, Radius);
        var (box, strays) = Extent(particles, zoom);
        string usual = Hint(FormattableString.Invariant($"radius={UsualRadius * grid.Spacing:G2}"));
        if ((double)box.Size.X * box.Size.Y * box.Size.Z > MostVoxels)
            throw new NodeException($"The surface spans {box.Size} voxels, which is too many. Use {usual} or more.");
        if (Radius > 0 && Radius / grid.Spacing is < 0.8f or > 20 && IsFirst(1))
        {
            Context.Warn(FormattableString.Invariant($"The particles are {grid.Spacing:G3} apart, so this radius ")
                + $"makes {(Radius < grid.Spacing ? "separate beads" : "a blob")} of the liquid. Use {usual} or so.");
        }

        if (strays > 0 && IsFirst(2))
            Context.Warn($"Particles that have strayed far from the liquid get no surface: {strays} in this frame.");
        return Of(particles, box, zoom, Strength, Contained, Context.Operators());
    }

    /// <summary>A 2D liquid becomes a plate, so its domain gains some depth.</summary>
    private static Box Scaled(Box domain, float zoom)
    {
        int Side(int cells) => Math.Max(2, (int)MathF.Ceiling(cells * zoom));
        return new Box(default, new Int3(Side(domain.Size.X), Side(domain.Size.Y), Side(domain.Size.Z)));
    }

    private bool IsFirst(int warning) => (Interlocked.Or(ref hasWarned.Value, warning) & warning) == 0;
}
