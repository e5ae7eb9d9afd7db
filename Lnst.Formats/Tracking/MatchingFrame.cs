using System.Numerics;

namespace Lnst.Formats;

/// <summary>One frame's positions and velocities, with what matching needs to know about their layout.</summary>
internal sealed class MatchingFrame(float[] positions, float[]? velocity)
{
    private const int SampleSize = 600;

    private float? spacing;

    public int Count => positions.Length / 3;

    public bool HasVelocity => velocity is not null;

    public KdTree Tree => field ??= new KdTree([.. positions], 3);

    /// <summary>Particles from all over the frame. The golden ratio keeps clear of any period in their order.</summary>
    public int[] Sample => field ??= Count <= SampleSize
        ? [.. Enumerable.Range(0, Count)]
        : [.. Enumerable.Range(0, SampleSize).Select(i => (int)(i * 0.6180339887498949 % 1 * Count))];

    /// <summary>The typical distance to the third nearest neighbour; infinite if there is none.</summary>
    public float Spacing => spacing ??= Median(Sample.Select(i => Neighbours(Position(i), float.PositiveInfinity, 4))
        .Select(nearest => MathF.Sqrt(nearest.LastOrDefault(one => one.Index >= 0).DistanceSquared))
        .Where(distance => distance > 0)) ?? float.PositiveInfinity;

    public static float? Median(IEnumerable<float> values) =>
        values.Order().ToList() is [_, ..] sorted ? sorted[sorted.Count / 2] : null;

    public Vector3 Position(int index) => new(positions.AsSpan(3 * index));

    public Vector3 Velocity(int index) => velocity is null ? default : new(velocity.AsSpan(3 * index));

    public KdTree.Neighbour[] Neighbours(Vector3 at, float radius, int count)
    {
        var nearest = new KdTree.Neighbour[count];
        Tree.Find([at.X, at.Y, at.Z], radius, nearest);
        return nearest;
    }
}
