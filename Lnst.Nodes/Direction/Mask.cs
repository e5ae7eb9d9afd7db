using System.Numerics;
using Lnst.Nodes.Rendering;
using Lnst.Nodes.Viewing;

namespace Lnst.Nodes.Direction;

/// <summary>The outline of a mask.</summary>
internal enum MaskShape
{
    /// <summary>A ball, or an ellipsoid if the sizes differ.</summary>
    Sphere,

    /// <summary>A box along the grid's axes.</summary>
    Box,
}

/// <summary>
/// Limits the style to part of the fluid: a sphere, a box, or where another grid is dense. Put it before Optimize.
/// Several masks in a row multiply.
/// </summary>
[Node("mask", "Direction")]
internal sealed class Mask : FrameNode<Particles>, IHasGizmo
{
    /// <summary>The particles to mask.</summary>
    public required Input<Particles> Particles { get; init; }

    /// <summary>A grid to use in place of the shape: no style where it is empty, all of it where it is thick.</summary>
    public Input<Volume>? Grid { get; init; }

    /// <summary>The outline.</summary>
    [Parameter]
    public MaskShape Shape { get; init; } = MaskShape.Sphere;

    /// <summary>The centre in x, from 0 to 1 across the domain.</summary>
    [Parameter(Min = -1, Max = 2)]
    public float X { get; init; } = 0.5f;

    /// <summary>The centre in y, from 0 to 1 across the domain.</summary>
    [Parameter(Min = -1, Max = 2)]
    public float Y { get; init; } = 0.5f;

    /// <summary>The centre in z, from 0 to 1 across the domain.</summary>
    [Parameter(Min = -1, Max = 2)]
    public float Z { get; init; } = 0.5f;

    /// <summary>The size in x, as a fraction of the domain's longest side.</summary>
    [Parameter(Min = 0.001, Max = 4)]
    public float SizeX { get; init; } = 0.5f;

    /// <summary>The size in y, as a fraction of the domain's longest side.</summary>
    [Parameter(Min = 0.001, Max = 4)]
    public float SizeY { get; init; } = 0.5f;

    /// <summary>The size in z, as a fraction of the domain's longest side.</summary>
    [Parameter(Min = 0.001, Max = 4)]
    public float SizeZ { get; init; } = 0.5f;

    /// <summary>The part of the way from the outline to the centre over which the style fades in.</summary>
    [Parameter(Min = 0.001, Max = 1)]
    public float Softness { get; init; } = 0.25f;

    /// <summary>Style the outside instead.</summary>
    [Parameter]
    public bool Invert { get; init; }

    /// <summary>Makes y the height and z the way to the front, whichever axis is up in the cache.</summary>
    [Parameter]
    public bool Upright { get; init; }

    /// <inheritdoc/>
    public Gizmo GizmoIn(Viewport viewport)
    {
        if (Grid is not null)
            return new Gizmo();
        WorldBox domain = WorldBox.Of(viewport.Space.Domain, viewport.CellsToWorld);
        Matrix4x4 toGrid = ToGrid(viewport.Space);
        Vector3 place = Vector3.Transform(new Vector3(X, Y, Z), toGrid);
        Vector3 centre = domain.Corner + place.X * domain.X + place.Y * domain.Y + place.Z * domain.Z;
        Vector3 Longest(Vector3 axis) =>
            Vector3.TransformNormal(axis * viewport.Space.Extent, toGrid * viewport.CellsToWorld);
        Vector3 x = Longest(Vector3.UnitX), y = Longest(Vector3.UnitY), z = Longest(Vector3.UnitZ);
        var box = new WorldBox(centre - (SizeX * x + SizeY * y + SizeZ * z) / 2, SizeX * x, SizeY * y, SizeZ * z);

        IReadOnlyDictionary<string, double> Centred(Vector3 to)
        {
            Matrix4x4.Invert(viewport.CellsToWorld, out Matrix4x4 toVoxels);
            Vector3 by = Vector3.TransformNormal(to - centre, toVoxels) / viewport.Space.Domain.Size.ToVector();
            by = Vector3.TransformNormal(by, Matrix4x4.Transpose(toGrid));
            return new Dictionary<string, double> { ["x"] = X + by.X, ["y"] = Y + by.Y, ["z"] = Z + by.Z };
        }

        Handle Side(string name, float size, Vector3 unit) => new("size", centre + unit * (size / 2), to =>
            new Dictionary<string, double> { [name] = 2 * Vector3.Dot(to - centre, unit) / unit.LengthSquared() })
        { Axis = unit };
        return new Gizmo
        {
            Lines = [.. Shape == MaskShape.Box ? Outlines.Of(box) : Outlines.Within(box)],
            Handles =
            [
                new Handle("centre", centre, Centred),
                Side("sizeX", SizeX, x), Side("sizeY", SizeY, y), Side("sizeZ", SizeZ, z),
            ],
        };
    }

    /// <inheritdoc/>
    protected override Particles Process(Frame frame)
    {
        Particles particles = frame.Get(Particles);
        Tensor inside =
            frame.Find(Grid) is { } grid ? Sample(grid.On(particles.Ids.device), particles) : Outline(particles);
        Tensor freedom = Invert ? 1 - inside : inside;
        return new Particles(
            particles.All with { Freedom = particles.All.Freedom is { } earlier ? earlier * freedom : freedom });
    }

    /// <summary>From the parameters' axes to the grid's, both from 0 to 1 across the domain.</summary>
    private Matrix4x4 ToGrid(Space space) => Upright && space is { Up: UpAxis.Z, IsFlat: false }
        ? new Matrix4x4(1, 0, 0, 0, 0, 0, 1, 0, 0, -1, 0, 0, 0, 1, 0, 1)
        : Matrix4x4.Identity;

    private Tensor Outline(Particles particles)
    {
        var (space, device) = (particles.Source.Space, particles.Ids.device);
        Matrix4x4 toGrid = ToGrid(space);
        Tensor centre = Vector3.Transform(new Vector3(X, Y, Z), toGrid).Column(device)
            * space.Domain.Size.Column(device) + space.Domain.Min.Column(device);
        Tensor halves = Vector3.Abs(Vector3.TransformNormal(new Vector3(SizeX, SizeY, SizeZ), toGrid)).Column(device)
            * (space.Extent / 2f);
        Tensor unit = (particles.Positions - centre) / halves;
        Tensor distance = Shape == MaskShape.Sphere ? unit.square().sum(dim: 0).sqrt() : unit.abs().amax([0]);
        Tensor t = ((1 - distance) / Softness).clamp_(0, 1);
        return t * t * (3 - 2 * t);
    }

    /// <summary>The grid may have other voxels than the particles, so they meet in the world.</summary>
    private Tensor Sample(Volume grid, Particles particles)
    {
        Matrix4x4.Invert(grid.CellsToWorld, out var toGrid);
        Tensor positions = particles.Positions.Transformed(particles.Source.CellsToWorld * toGrid);
        Region padded = Region.Round(grid.Region.Blocks.Select(block => block.Grow(1)));
        Tensor values = grid.Region.Recrop(grid.Stored.Density.Value, padded);
        return Context.Operators().SampleCubic(values, padded, positions).div_(grid.Space.DensityUnit).clamp_(0, 1);
    }
}
