using Lnst.Nodes.Temporal;

namespace Lnst.Nodes.Tests;

public sealed class ChunkBlendTests : IDisposable
{
    private readonly Lab lab = new();

    public void Dispose() => lab.Dispose();

    [Fact]
    public void Unrelated_patterns_keep_their_contrast_and_equal_ones_stay_as_they_are()
    {
        Particles liquid = lab.Liquid(16);
        Particles Version() => liquid.WithChanges([(Particles.PositionName, lab.Uniform(0, 2, 3, liquid.Count))]);
        static Tensor Change(Particles particles) => particles.Changes[Particles.PositionName].Value;
        var (a, b) = (Version(), Version());

        Tensor blended = Change(ChunkBlend.Blend([(a, 0.4f), (b, 0.6f)]));

        // For independent values, the stretch is 1 / sqrt(0.4^2 + 0.6^2).
        Lab.Near((Change(a) * 0.4f + Change(b) * 0.6f - 1) / MathF.Sqrt(0.52f) + 1, blended, 0.02f);
        Lab.Near(Change(a), Change(ChunkBlend.Blend([(a, 0.4f), (a, 0.6f)])));
    }

    [Fact]
    public void Versions_of_other_particles_are_refused()
    {
        Particles liquid = lab.Liquid(3);
        var shuffled = new Particles(liquid.All with { Ids = liquid.Ids.flip(0) });

        Assert.Throws<ArgumentException>(() => ChunkBlend.Blend([(liquid, 0.5f), (shuffled, 0.5f)]));
    }
}
