namespace Lnst.Nodes.Temporal;

/// <summary>Joins stylizations of one frame that were optimised apart, as a farm's chunks are.</summary>
internal static class ChunkBlend
{
    /// <summary>
    /// A weighted mean of each particle's changes. The mean of unrelated patterns is fainter than either, by up to
    /// 1 / sqrt(2), so it is then stretched about its average to the contrast that they had.
    /// </summary>
    /// <param name="versions">
    /// Results that were restored on the same particles, so that a column is the same id in each. The weights add up
    /// to 1. The last one says whether the frame is a keyframe.
    /// </param>
    public static Particles Blend(IReadOnlyList<(Particles Particles, float Weight)> versions)
    {
        Particles last = versions[^1].Particles;
        if (!versions.All(version => version.Particles.Ids.eq(last.Ids).all().item<bool>()))
            throw new ArgumentException("The versions are not of the same particles.", nameof(versions));

        Tensor Mean(Func<Particles, Tensor> of) =>
            versions.Select(version => of(version.Particles) * version.Weight).Aggregate((a, b) => a + b);
        static Tensor Variance(Tensor rows) => (rows - rows.mean([1], keepdim: true)).square().mean([1], keepdim: true);
        Tensor Blended(string name)
        {
            Tensor mix = Mean(particles => particles.Changes[name].Value);
            Tensor wanted = Mean(particles => Variance(particles.Changes[name].Value));
            Tensor gain = (wanted / Variance(mix).clamp_min(1e-20f)).sqrt().clamp(1, MathF.Sqrt(2));
            Tensor average = mix.mean([1], keepdim: true);
            return (mix - average) * gain + average;
        }

        return last.Count == 0 ? last : last.WithChanges([.. last.Changes.Keys.Select(name => (name, Blended(name)))]);
    }
}
