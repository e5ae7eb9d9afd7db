using System.Numerics;

namespace Lnst.Nodes.Loaders;

/// <summary>Finds from a liquid's particles what its files do not state: where it moves, and how finely.</summary>
internal static class LiquidProbe
{
    private const int Samples = 200;
    private const int Neighbours = 24;

    /// <summary>
    /// The box round all but the strays: a drop that falls for ever must not shrink the picture to a dot.
    /// </summary>
    public static (Vector3 Low, Vector3 High) Bounds(PointCloud points)
    {
        var (low, high) = (Vector3.Zero, Vector3.Zero);
        for (int axis = 0; axis < 3; axis++)
        {
            float[] values = [.. Enumerable.Range(0, points.Count).Select(i => points.Positions[3 * i + axis])];
            Array.Sort(values);
            var (first, last) = (values[values.Length / 200], values[^(values.Length / 200 + 1)]);
            float slack = (last - first) / 10;
            low[axis] = MathF.Max(values[0], first - slack);
            high[axis] = MathF.Min(values[^1], last + slack);
        }

        return (low, high);
    }

    /// <summary>
    /// The side of the cube, or in 2D the square, that one particle fills, from the ball that holds its nearest
    /// neighbours. Balls at the surface are part empty, so the answer is taken among the smaller ones.
    /// </summary>
    public static float Spacing(PointCloud points, bool flat)
    {
        int count = points.Count;
        int neighbours = Math.Min(Neighbours, count - 1);
        Vector3 At(int i) => new(points.Positions.AsSpan(3 * i));
        float Reach(int centre)
        {
            var nearest =
                new PriorityQueue<float, float>(Enumerable.Repeat((float.MaxValue, float.MinValue), neighbours + 1));
            Vector3 from = At(centre);
            for (int i = 0; i < count; i++)
            {
                float squared = Vector3.DistanceSquared(from, At(i));
                if (squared < nearest.Peek())
                    nearest.EnqueueDequeue(squared, -squared);
            }

            return MathF.Sqrt(nearest.Peek());
        }

        var random = new Random(0);
        float reach =
            Enumerable.Range(0, Samples).Select(_ => Reach(random.Next(count))).Order().ElementAt(Samples / 3);
        return reach
            * (flat ? MathF.Sqrt(MathF.PI / (neighbours + 0.5f)) : MathF.Cbrt(4 * MathF.PI / 3 / (neighbours + 0.5f)));
    }
}
