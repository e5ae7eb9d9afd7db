using System.Numerics;

namespace Lnst.Formats;

/// <summary>Where a frame's voxels are, in the world and in the file they came from.</summary>
public sealed class Placement
{
    internal Placement(Box domain, Affine transform) => (Domain, Transform) = (domain, transform);

    private Placement(Placement like, Affine transform)
        : this(like.Domain, transform)
    {
        (FileOrigin, Resolution, Shape, Up) = (like.FileOrigin, like.Resolution, like.Shape, like.Up);
        (OtherGrids, Strays, DensityNames) = (like.OtherGrids, like.Strays, like.DensityNames);
        (FrameLength, IsForeign) = (like.FrameLength, like.IsForeign);
    }

    /// <summary>The sequence's domain.</summary>
    public Box Domain { get; }

    /// <summary>From a voxel's index to its centre in the world, for <see cref="Vector3"/>'s Transform.</summary>
    public Matrix4x4 IndexToWorld => Transform.ToMatrix();

    /// <summary>The voxel that the frame's own file calls 0,0,0.</summary>
    public Int3 FileOrigin { get; internal init; }

    internal Affine Transform { get; }

    /// <summary>The size of the simulation's array in this frame, where the file tells.</summary>
    internal Int3? Resolution { get; init; }

    /// <summary>The input array's dimensions, for its axes of length 1.</summary>
    internal IReadOnlyList<int>? Shape { get; init; }

    /// <summary>The input's grids but the one that was read as the density. Listed only when written.</summary>
    internal IEnumerable<CopiedGrid> OtherGrids { get; init; } = [];

    /// <summary>The input's voxels outside the domain, which a VDB gets back unstylized.</summary>
    internal StrayVoxels Strays { get; init; } = StrayVoxels.None;

    /// <summary>The name of the grid that was read as the density, and the name for its stylization.</summary>
    internal (string Stored, string Result) DensityNames { get; init; } = ("density", "density");

    internal UpAxis Up { get; init; }

    /// <summary>The factor from Mantaflow's velocity to voxels per frame, where the cache tells.</summary>
    internal float? FrameLength { get; init; }

    /// <summary>Whether the input comes from another program than Blender, whose shaders it is not made for.</summary>
    internal bool IsForeign { get; init; }

    /// <summary>A grid with any <see cref="IndexToWorld"/>.</summary>
    public static Placement Oriented(Box domain, Matrix4x4 indexToWorld) => new(domain, Affine.Of(indexToWorld));

    /// <summary>An upright grid in which voxel i spans i to i+1 times <paramref name="cellSize"/>.</summary>
    public static Placement Regular(Box domain, float cellSize)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(cellSize);
        return new Placement(domain, Affine.VoxelCentres(new Double3(cellSize)));
    }

    /// <summary>The same voxels after a move in the world. The input's other grids move with them.</summary>
    public Placement Moved(Matrix4x4 move) => new(this, Transform.Then(Affine.Of(move)))
    {
        OtherGrids = OtherGrids.Select(grid => grid.Moved(Affine.Of(move))).OfType<CopiedGrid>(),
    };

    /// <summary>The same voxels, without the input's stray voxels and other grids.</summary>
    public Placement Emptied() => new(this, Transform) { OtherGrids = [], Strays = StrayVoxels.None };

    /// <summary>
    /// Other voxels for the same fluid. Its stray voxels come along, but not the input's other grids.
    /// </summary>
    public Placement Regridded(Box domain, Matrix4x4 indexToWorld) =>
        new Placement(domain, Affine.Of(indexToWorld)) { Up = Up, IsForeign = IsForeign }.WithStraysOf(this);

    /// <summary>The same voxels, with another fluid's stray voxels added where they lie in the world.</summary>
    public Placement WithStraysOf(Placement other) =>
        new(this, Transform) { Strays = Strays.Plus(other.Strays, other.Transform.Then(Transform.Inverse())) };
}
