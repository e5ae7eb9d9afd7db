using System.Numerics;

namespace Lnst.Formats;

/// <summary>Pairs the particles of two frames, each with at most one, the closest pairs first.</summary>
internal static class ParticleMatcher
{
    private const int Candidates = 3;

    /// <summary>A particle further than this many spacings from every prediction has just been born.</summary>
    private const float Reach = 2;

    /// <summary>For each particle of the later frame, its index in the earlier one, or -1.</summary>
    public static int[] Match(MatchingFrame before, MatchingFrame after, MotionModel motion)
    {
        if (KeepsOrder(before, after, motion))
            return [.. Enumerable.Range(0, after.Count)];

        // Both frames are carried to a time between them, where a particle meets itself in position and velocity.
        int dimensions = motion.Step > 0 ? 6 : 3;
        float weight = MotionModel.VelocityWeight * motion.Step;
        float radius = Reach * Math.Max(before.Spacing, after.Spacing);
        float[] points = new float[before.Count * dimensions];
        for (int i = 0; i < before.Count; i++)
            Place(before, i, motion.Early, weight, points.AsSpan(i * dimensions, dimensions));
        var tree = new KdTree(points, dimensions);

        float[] costs = new float[after.Count * Candidates];
        var pairs = new (int Before, int After)[costs.Length];
        int count = 0;
        Span<float> query = stackalloc float[dimensions];
        Span<KdTree.Neighbour> nearest = stackalloc KdTree.Neighbour[Candidates];
        foreach (int j in after.Tree.Order)
        {
            Place(after, j, -motion.Late, weight, query);
            tree.Find(query, radius, nearest);
            for (int k = 0; k < Candidates && nearest[k].Index >= 0; k++, count++)
                (costs[count], pairs[count]) = (nearest[k].DistanceSquared, (nearest[k].Index, j));
        }
        Array.Sort(costs, pairs, 0, count);

        int[] source = new int[after.Count];
        Array.Fill(source, -1);
        bool[] taken = new bool[before.Count];
        foreach (var (i, j) in pairs.AsSpan(0, count))
        {
            if (source[j] < 0 && !taken[i])
                (source[j], taken[i]) = (i, true);
        }
        return source;
    }

    private static void Place(MatchingFrame frame, int index, float time, float weight, Span<float> target)
    {
        (frame.Position(index) + time * frame.Velocity(index)).CopyTo(target);
        if (target.Length == 6)
            (weight * frame.Velocity(index)).CopyTo(target[3..]);
    }

    /// <summary>
    /// Whether index i is the same particle in both frames, as in most files with a fixed count. Then neighbours stay
    /// neighbours however far they travel, and any velocity explains the travel.
    /// </summary>
    private static bool KeepsOrder(MatchingFrame before, MatchingFrame after, MotionModel motion)
    {
        if (before.Count != after.Count || before.Count < 32)
            return false;
        float reach = Reach * Math.Max(before.Spacing, after.Spacing);
        bool Together(int i, int j) => j < 0 || Vector3.Distance(after.Position(i), after.Position(j)) < 1.5f * reach;
        int kept = before.Sample.Count(i =>
            before.Neighbours(before.Position(i), reach, 4).All(neighbour => Together(i, neighbour.Index))
            && (motion.Step == 0 || motion.Cost(before, after, i, i) < reach * reach));
        return kept >= 0.85 * before.Sample.Length;
    }
}
