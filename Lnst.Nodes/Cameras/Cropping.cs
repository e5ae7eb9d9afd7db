using System.Numerics;

namespace Lnst.Nodes.Rendering;

/// <summary>Finds the fewest pixels that show a fluid in any of some shots with one lens.</summary>
internal sealed class Cropping(Tiles tiles, Matrix4x4 toWorld, IReadOnlyList<Shot> shots, float pitch)
{
    /// <summary>Fluid this far outside the frame is styled too, so that it has its pattern when it comes in.</summary>
    private const float Overscan = 1.1f;

    /// <summary>Crops must take no more than this part of the whole picture's pixels, or they are not used.</summary>
    private const float MostShare = 0.6f;

    /// <summary>Pixels. A smaller crop would hold too few motifs to be compared with the style.</summary>
    private const int LeastSide = 128;

    private const int LongestSide = 512;

    private readonly Vector2 edge = new Vector2(shots[0].Aspect, 1) * Overscan;
    private readonly Lens[] lenses = [.. shots.Select(shot => new Lens(shot, toWorld))];

    /// <summary>One rectangle round the fluid.</summary>
    public Film Whole()
    {
        Vector2 least = edge, most = -edge;
        foreach (Vector2? at in lenses.SelectMany(lens => tiles.Bounds.Corners().Select(lens.Project)))
            (least, most) = at is { } seen ? (Vector2.Min(least, seen), Vector2.Max(most, seen)) : (-edge, edge);
        (least, most) = (Vector2.Max(least, -edge), Vector2.Min(most, edge));
        Vector2 size = Vector2.Max((most - least) / pitch, Vector2.One);
        return new Film(new Vector2(least.X, most.Y), pitch, (int)size.X + 1, (int)size.Y + 1);
    }

    /// <summary>Crops round the parts of the fluid, where those save enough, and else the whole.</summary>
    public Film Least()
    {
        Film best = Whole();
        double least = MostShare * best.Width * best.Height;
        Vector3[] seen = [.. tiles.Corners.Select(corner => corner.ToVector() + new Vector3(Tiles.Side / 2))
            .Where(centre => lenses.Any(lens => lens.Project(centre) is { } at && IsFramed(at)))];
        Part[] parts = seen is [] ? [] : [PartOf(seen)];
        for (float limit = LongestSide; limit >= LeastSide && parts.Length > 0; limit /= 1.25f)
        {
            parts = [.. parts.SelectMany(part => Split(part, limit))];
            Vector2 size = Vector2.Max(parts.Select(part => part.Size).Aggregate(Vector2.Max), new(LeastSide / 2));
            double pixels = (double)parts.Length * (size.X + 2 * Film.Fade) * (size.Y + 2 * Film.Fade);
            if (pixels >= least)
                continue;
            least = pixels;
            best = new Film(default, pitch, (int)size.X + 2 * Film.Fade, (int)size.Y + 2 * Film.Fade)
            {
                Anchors = [.. parts.Select(part => Vector3.Transform(part.Centre, toWorld))],
            };
        }

        return best;
    }

    private bool IsFramed(Vector2 at) => MathF.Abs(at.X) < edge.X && MathF.Abs(at.Y) < edge.Y;

    /// <summary>The direction in which points spread furthest, by power iteration on their covariance.</summary>
    private static Vector3 Lengthwise(Vector3[] points, Vector3 centre)
    {
        Vector3 direction = points.MaxBy(point => Vector3.DistanceSquared(point, centre)) - centre;
        for (int round = 0; round < 4; round++)
        {
            Vector3 unit = Vector3.Normalize(direction);
            direction = points.Aggregate(
                Vector3.Zero, (sum, point) => sum + (point - centre) * Vector3.Dot(point - centre, unit));
        }

        return direction;
    }

    /// <summary>Cuts a part across its length, again and again, until it is within a limit in the picture.</summary>
    private IEnumerable<Part> Split(Part part, float limit)
    {
        if (MathF.Max(part.Size.X, part.Size.Y) <= limit || part.Tiles.Length == 1)
            return [part];
        Vector3 along = Lengthwise(part.Tiles, part.Centre);
        Vector3[] sorted = [.. part.Tiles.OrderBy(tile => Vector3.Dot(tile - part.Centre, along))];
        float middle = Vector3.Dot((sorted[0] + sorted[^1]) / 2 - part.Centre, along);
        int cut =
            Math.Clamp(sorted.Count(tile => Vector3.Dot(tile - part.Centre, along) < middle), 1, sorted.Length - 1);
        return Split(PartOf(sorted[..cut]), limit).Concat(Split(PartOf(sorted[cut..]), limit));
    }

    private Part PartOf(Vector3[] centres)
    {
        var (low, high) = (centres.Aggregate(Vector3.Min), centres.Aggregate(Vector3.Max));
        Vector2 reach = default;
        foreach (Lens lens in lenses)
        {
            Vector2? middle = lens.Project((low + high) / 2);
            foreach (Vector3 centre in centres)
                reach = Vector2.Max(reach, Vector2.Abs(lens.Project(centre) - middle ?? 2 * edge));
        }

        return new Part(centres, (low + high) / 2, 2 * Vector2.Min(reach, 2 * edge) / pitch);
    }

    /// <summary>Tiles by their centres, the middle of their box, and their size in pixels.</summary>
    private sealed record Part(Vector3[] Tiles, Vector3 Centre, Vector2 Size);
}
