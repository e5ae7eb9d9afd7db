using System.Numerics;

namespace Lnst.Formats;

/// <summary>
/// How particles get from one frame to the next: x1 = x0 + Early v0 + Late v1. The two add up to the time step, which
/// files do not store; their ratio depends on the solver and its substeps.
/// </summary>
internal readonly record struct MotionModel(float Early, float Late)
{
    /// <summary>How much a change of velocity counts against a match, as a part of the way it covers.</summary>
    public const float VelocityWeight = 0.25f;

    public float Step => Early + Late;

    /// <summary>Scans time steps for the one that lands most particles on others, then refines it.</summary>
    public static MotionModel Estimate(MatchingFrame before, MatchingFrame after, float likelyStep)
    {
        if (!before.HasVelocity || !after.HasVelocity || !float.IsFinite(after.Spacing))
            return default;
        float speed = Math.Max(Speed(before), Speed(after));
        if (!float.IsNormal(speed))
            return default;

        // From a fiftieth of the spacing per frame to a hundred spacings, in steps of 4%.
        float shortest = after.Spacing / speed / 50;
        IEnumerable<float> steps = Enumerable.Range(0, 220).Select(i => shortest * MathF.Pow(1.04f, i));
        float step = steps.Prepend(likelyStep).MinBy(candidate => Misfit(before, after, candidate));
        var motion = new MotionModel(step / 2, step / 2);
        for (int round = 0; round < 5; round++)
            motion = motion.Refit(before, after, [.. before.Sample.Select(i => (i, motion.Nearest(before, after, i)))]);
        return motion;
    }

    /// <summary>Least squares over the better two thirds of some pairs, so that wrong ones do not count.</summary>
    public MotionModel Refit(MatchingFrame before, MatchingFrame after, List<(int Before, int After)> pairs)
    {
        MotionModel current = this;
        double aa = 0, ab = 0, bb = 0, ad = 0, bd = 0;
        foreach (var (i, j) in pairs.Where(pair => pair.After >= 0)
            .OrderBy(pair => current.Cost(before, after, pair.Before, pair.After)).Take(pairs.Count * 2 / 3 + 1))
        {
            Vector3 a = before.Velocity(i), b = after.Velocity(j), moved = after.Position(j) - before.Position(i);
            (aa, ab, bb) = (aa + Vector3.Dot(a, a), ab + Vector3.Dot(a, b), bb + Vector3.Dot(b, b));
            (ad, bd) = (ad + Vector3.Dot(a, moved), bd + Vector3.Dot(b, moved));
        }

        // In steady flow v0 = v1 and only the sum is determined; a slight pull to the current values settles the rest.
        double pull = 1e-4 * (aa + bb);
        (aa, bb, ad, bd) = (aa + pull, bb + pull, ad + pull * Early, bd + pull * Late);
        double determinant = aa * bb - ab * ab;
        var fitted = new MotionModel(
            (float)((ad * bb - bd * ab) / determinant), (float)((bd * aa - ad * ab) / determinant));
        return float.IsFinite(fitted.Step) && fitted.Step >= 0 ? fitted : this;
    }

    /// <summary>The squared distance that <see cref="ParticleMatcher"/> minimises.</summary>
    public float Cost(MatchingFrame before, MatchingFrame after, int i, int j)
    {
        Vector3 v0 = before.Velocity(i), v1 = after.Velocity(j);
        Vector3 miss = before.Position(i) + Early * v0 + Late * v1 - after.Position(j);
        return miss.LengthSquared() + (VelocityWeight * Step * (v1 - v0)).LengthSquared();
    }

    private static float Speed(MatchingFrame frame) =>
        MathF.Sqrt(frame.Sample.Average(i => frame.Velocity(i).LengthSquared()));

    /// <summary>Both velocities count: with v0 alone, a lattice starting from rest fits any whole shift.</summary>
    private static float Misfit(MatchingFrame before, MatchingFrame after, float step)
    {
        float total = 0;
        foreach (int i in before.Sample)
        {
            Vector3 halfway = before.Position(i) + step / 2 * before.Velocity(i);
            float miss = after.Spacing;
            foreach (var (j, _) in after.Neighbours(halfway + step / 2 * before.Velocity(i), after.Spacing, 3))
            {
                if (j >= 0)
                    miss = Math.Min(miss, Vector3.Distance(halfway + step / 2 * after.Velocity(j), after.Position(j)));
            }
            total += miss;
        }
        return total;
    }

    private int Nearest(MatchingFrame before, MatchingFrame after, int i)
    {
        MotionModel motion = this;
        return after.Neighbours(before.Position(i) + Step * before.Velocity(i), 2 * after.Spacing, 8)
            .Select(neighbour => neighbour.Index).Where(j => j >= 0)
            .OrderBy(j => motion.Cost(before, after, i, j)).FirstOrDefault(-1);
    }
}
