using System.Numerics;
using Lnst.Nodes.Rendering;

namespace Lnst.Nodes.Scenes;

/// <summary>The part of the world that a camera sees: what lies ahead of it, between the picture's edges.</summary>
internal sealed class ViewVolume
{
    /// <summary>Thinner smoke, relative to the unit of density, does not count as seen.</summary>
    private const float Faint = 0.01f;

    /// <summary>Indices into <see cref="WorldBox.Corners"/>, round each face.</summary>
    private static readonly int[][] Faces =
        [[0, 1, 3, 2], [4, 5, 7, 6], [0, 1, 5, 4], [2, 3, 7, 6], [0, 2, 6, 4], [1, 3, 7, 5]];

    /// <summary>A point p is in view where Normal · (p - Eye) + D is positive for all of these.</summary>
    private readonly Plane[] bounds;

    /// <param name="shot">A camera that has its <see cref="Shot.Up"/>.</param>
    public ViewVolume(Shot shot)
    {
        (Eye, (Right, Up, Forward)) = (shot.Eye, shot.Axes());

        Plane Edge(Vector3 outward, float extent) => shot.OrthographicHeight is { } height
            ? new Plane(-outward, extent * height / 2)
            : new Plane(Forward * (extent * float.TanPi(shot.FieldOfView / 360)) - outward, 0);
        bounds = [new(Forward, 0), Edge(Right, shot.Aspect), Edge(-Right, shot.Aspect), Edge(Up, 1), Edge(-Up, 1)];
    }

    public Vector3 Eye { get; }

    public Vector3 Forward { get; }

    public Vector3 Right { get; }

    public Vector3 Up { get; }

    /// <summary>Whether any of a box is in view. The view has no end, so then some of a face is too.</summary>
    public bool Sees(WorldBox box)
    {
        Vector3[] corners = (box with { Corner = box.Corner - Eye }).Corners;
        return Faces.Any(face => bounds.Aggregate(face.Select(index => corners[index]).ToList(), Clip).Count > 0);
    }

    /// <summary>Whether the centre of any of a volume's voxels is in view, among those of a mask.</summary>
    public bool Sees(Volume volume, Tensor mask) => volume.Region.Blocks.Index().Any(block =>
        Sees(block.Item, volume.CellsToWorld, volume.Region.Block(mask, block.Index)));

    /// <summary>The voxels that hold enough fluid to show.</summary>
    public static Tensor Occupancy(Volume volume) =>
        volume.Stored.Presence(volume.Space).gt(Faint * volume.Space.DensityUnit);

    private bool Sees(Box block, Matrix4x4 toWorld, Tensor mask)
    {
        using var scope = NewDisposeScope();
        WorldBox box = WorldBox.Of(block, toWorld);
        foreach (Plane bound in bounds)
        {
            if (box.Corners.All(corner => Plane.DotCoordinate(bound, corner - Eye) > 0))
                continue;
            Tensor Along(Vector3 side, int cells) =>
                (arange(cells, float32, mask.device) + 0.5f) * (Vector3.Dot(bound.Normal, side) / cells);
            Tensor rows = Along(box.Z, block.Size.Z).view(-1, 1, 1) + Along(box.Y, block.Size.Y).view(-1, 1)
                + Plane.DotCoordinate(bound, box.Corner - Eye);
            mask = mask.logical_and(Along(box.X, block.Size.X).gt(-rows));
        }

        return mask.any().item<bool>();
    }

    /// <summary>The part of a convex polygon on a plane's positive side, as Sutherland and Hodgman find it.</summary>
    private static List<Vector3> Clip(List<Vector3> polygon, Plane plane)
    {
        List<Vector3> kept = [];
        foreach ((int index, Vector3 from) in polygon.Index())
        {
            Vector3 to = polygon[(index + 1) % polygon.Count];
            float start = Plane.DotCoordinate(plane, from), end = Plane.DotCoordinate(plane, to);
            if (start > 0)
                kept.Add(from);
            if ((start > 0) != (end > 0))
                kept.Add(Vector3.Lerp(from, to, start / (start - end)));
        }

        return kept;
    }
}
