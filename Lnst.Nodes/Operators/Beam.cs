using System.Numerics;

namespace Lnst.Nodes.Operators;

/// <summary>
/// Rows and columns of rays that cross the slices of one axis, parallel or from a point. At a distance d along that
/// axis, ray (i, j) is at Origin + Slope d + (Pitch + Growth d) (i, j), in voxels. So within a slice the rays form a
/// regular grid, and it can be resampled an axis at a time (Lacroute and Levoy 1994).
/// </summary>
/// <param name="Axis">The axis that the slices are stacked along.</param>
/// <param name="Sign">1 if the rays go up that axis, and -1 if down.</param>
/// <param name="Start">Where on it they start. Slices before that are not crossed.</param>
internal sealed record Beam(int Axis, int Sign, float Start)
{
    /// <summary>Steeper rays would skip voxels from one slice to the next.</summary>
    private const float SteepestSlope = 1.5f;

    public Vector2 Origin { get; private init; }

    public Vector2 Slope { get; private init; }

    public float Pitch { get; private init; }

    public float Growth { get; private init; }

    public int Columns { get; private init; }

    public int Rows { get; private init; }

    /// <summary>Whether it serves only the directions that are nearest to its axis, as one of a cube's faces.</summary>
    public bool IsFace { get; private init; }

    public int ColumnAxis => Axis == 0 ? 1 : 0;

    public int RowAxis => Axis == 2 ? 1 : 2;

    /// <summary>Rays along a direction that cover a box, a voxel apart.</summary>
    public static Beam Parallel(Vector3 direction, Box box)
    {
        int axis = Enumerable.Range(0, 3).MaxBy(each => MathF.Abs(direction[each]));
        int sign = direction[axis] < 0 ? -1 : 1;
        var beam = new Beam(axis, sign, sign > 0 ? box.Min[axis] : box.Max[axis]);
        Vector2 slope = beam.Across(direction) / MathF.Abs(direction[axis]), drift = slope * box.Size[axis];
        Vector2 extent = beam.Across(box.Size.ToVector()) + Vector2.Abs(drift) + Vector2.One;
        return beam with
        {
            Origin = beam.Across(box.Min.ToVector()) - Vector2.Max(drift, Vector2.Zero) - new Vector2(0.5f),
            Slope = slope,
            Pitch = 1,
            Columns = (int)extent.X + 2,
            Rows = (int)extent.Y + 2,
        };
    }

    /// <summary>
    /// Rays from a point that cover a box, and are a voxel apart at its far end. One beam does for a point well outside
    /// the box. A nearer one needs a beam for each face of a cube round it.
    /// </summary>
    public static Beam[] Diverging(Vector3 point, Box box)
    {
        Vector3[] offsets = [.. box.Grow(1).Corners().Select(corner => corner - point)];
        (Beam Beam, float Steepest)[] all = [.. Enumerable.Range(0, 6)
            .Select(face => Towards(new Beam(face / 2, face % 2 * 2 - 1, point[face / 2]), offsets))
            .OfType<(Beam, float)>()];
        return all.MinBy(each => each.Steepest) is (var single, <= SteepestSlope)
            ? [single with { Origin = single.Across(point) }]
            : [.. all.Select(each => each.Beam with { Origin = each.Beam.Across(point), IsFace = true })];
    }

    /// <summary>A square of the same rays, from a given one on.</summary>
    public Beam Part(int column, int row, int side) => this with
    {
        Origin = Origin + Pitch * new Vector2(column, row),
        Slope = Slope + Growth * new Vector2(column, row),
        Columns = side,
        Rows = side,
    };

    /// <summary>The first and the last column and row of the rays that read a box's voxels, or a few more.</summary>
    public (Vector2 First, Vector2 Last) RaysThrough(Box box)
    {
        Vector2 low = Across(box.Min.ToVector()) - Vector2.One, high = Across(box.Max.ToVector()) + Vector2.One;
        Vector2 first = new(Columns, Rows), last = -Vector2.One;
        for (int slice = box.Min[Axis]; slice < box.Max[Axis]; slice++)
        {
            if (Crossing(slice) is (var start, > 0 and var pitch))
                (first, last) = (Vector2.Min(first, (low - start) / pitch), Vector2.Max(last, (high - start) / pitch));
        }

        return (first, Vector2.Min(last, new Vector2(Columns - 1, Rows - 1)));
    }

    /// <summary>A vector's components along the columns and the rows.</summary>
    public Vector2 Across(Vector3 vector) => new(vector[ColumnAxis], vector[RowAxis]);

    /// <summary>Where ray (0, 0) crosses a slice's centres, and the rays' pitch there. That is 0 for none.</summary>
    public (Vector2 First, float Pitch) Crossing(int slice) => Sign * (slice + 0.5f - Start) is > 1e-2f and var distance
        ? (Origin + Slope * distance, Pitch + Growth * distance)
        : default;

    /// <summary>[3,rows,columns]: each ray's move from one slice to the next, in voxels.</summary>
    public Tensor Steps(Device device)
    {
        var parts = new Tensor[3];
        parts[Axis] = full([1, 1], Sign, float32, device);
        parts[ColumnAxis] = (arange(Columns, float32, device) * Growth + Slope.X).view(1, -1);
        parts[RowAxis] = (arange(Rows, float32, device) * Growth + Slope.Y).view(-1, 1);
        return stack(broadcast_tensors(parts));
    }

    /// <summary>For [3,...] directions: whether this beam, of all those from its point, serves each.</summary>
    public Tensor Serves(Tensor directions)
    {
        Tensor along = directions[Axis] * Sign;
        Tensor Ahead(int other) => other < Axis ? along.gt(directions[other].abs()) : along.ge(directions[other].abs());
        return IsFace ? Ahead(ColumnAxis).logical_and_(Ahead(RowAxis)) : along.gt(0);
    }

    /// <summary>The rays towards a box's corners, and their steepest slope; null if the box lies elsewhere.</summary>
    private static (Beam, float)? Towards(Beam beam, Vector3[] corners)
    {
        float far = corners.Max(corner => corner[beam.Axis] * beam.Sign);
        Vector2[] slopes =
            [.. corners.Select(corner => beam.Across(corner) / MathF.Max(corner[beam.Axis] * beam.Sign, 1e-3f))];
        var (least, most) = (slopes.Aggregate(Vector2.Min), slopes.Aggregate(Vector2.Max));
        Vector2 steepest = Vector2.Max(-least, most), limit = new(SteepestSlope);
        (least, most) = (Vector2.Max(least, -limit), Vector2.Min(most, limit));
        if (far <= 1 || least.X >= most.X || least.Y >= most.Y)
            return null;
        Vector2 extent = (most - least) * far;
        return (beam with { Slope = least, Growth = 1 / far, Columns = (int)extent.X + 2, Rows = (int)extent.Y + 2 },
            MathF.Max(steepest.X, steepest.Y));
    }
}
