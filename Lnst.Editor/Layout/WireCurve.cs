namespace Lnst.Editor.Layout;

/// <summary>A wire between two points: a cubic Bezier that leaves and arrives level.</summary>
internal readonly record struct WireCurve(Point Start, Point End)
{
    private const int Segments = 24;

    public Point StartHandle => Start + Reach;

    public Point EndHandle => End - Reach;

    public Rect Bounds => new Rect(Start, End).Normalize().Inflate(new Thickness(End.X > Start.X + 60 ? 4 : 80, 4));

    // A wire that runs backwards needs room to turn.
    private Vector Reach =>
        new(End.X >= Start.X ? Math.Max(24, (End.X - Start.X) / 2) : Math.Min(200, 24 + ((Start.X - End.X) / 2)), 0);

    /// <summary>The share of its rise that a forward wire has made at a share of its length.</summary>
    public static double RisenAt(double share)
    {
        // x(t) = t^3 - 1.5 t^2 + 1.5 t, inverted by Cardano's formula.
        double half = (share - 0.5) / 2;
        double root = Math.Sqrt((half * half) + (1.0 / 64));
        double t = Math.Clamp(0.5 + Math.Cbrt(half + root) + Math.Cbrt(half - root), 0, 1);
        return t * t * (3 - (2 * t));
    }

    public Point At(double t)
    {
        double s = 1 - t;
        return (Start * (s * s * s)) + (StartHandle * (3 * s * s * t)) + (EndHandle * (3 * s * t * t))
            + (End * (t * t * t));
    }

    public bool PassesNear(Point point, double distance) =>
        Bounds.Inflate(distance).Contains(point) && DistanceTo(point) <= distance;

    public double DistanceTo(Point point) => Pieces().Min(piece =>
    {
        Vector along = piece.To - piece.From;
        double share = Math.Clamp(Vector.Dot(point - piece.From, along) / Math.Max(1e-9, along.SquaredLength), 0, 1);
        return Point.Distance(point, piece.From + (along * share));
    });

    public bool Crosses(Point a, Point b)
    {
        static bool Parts(Point from, Point to, Point one, Point other) =>
            Vector.Cross(to - from, one - from) > 0 != Vector.Cross(to - from, other - from) > 0;

        return Pieces().Any(piece => Parts(a, b, piece.From, piece.To) && Parts(piece.From, piece.To, a, b));
    }

    private IEnumerable<(Point From, Point To)> Pieces()
    {
        for (double i = 0; i < Segments; i++)
            yield return (At(i / Segments), At((i + 1) / Segments));
    }
}
