using Lnst.Nodes.Temporal;

namespace Lnst.Nodes.Tests;

public class TemporalTests
{
    private static Particles Frame(long[] ids, float[] changes, bool key = true)
    {
        Particles particles = new Particles(Lab.Volume(ones(2, 2, 2)), tensor(ids), ones(3, ids.Length))
            .WithChanges([(Particles.DensityName, tensor(changes).view(1, ids.Length))]);
        return new Particles(particles.All with { IsKey = key });
    }

    private static Tensor Change(Particles particles) => particles.Changes[Particles.DensityName].Value[0];

    [Fact]
    public void Keyframes_are_interpolated_by_id()
    {
        using var lab = new Lab();
        Particles[] frames =
        [
            Frame([1, 2], [0, 5]), Frame(
                [4, 3, 2, 1], [7, 9, 9, 9], key: false), Frame([1], [9], key: false), Frame([3, 1], [-2, 3]),
        ];

        var filled = lab.Run(new InterpolateKeyframes { Particles = NodeTrial.Frames(frames), Every = 3 });

        Lab.Near(tensor([7f, -2, 5, 1]), Change(filled[1]));
        Lab.Near(tensor([2f]), Change(filled[2]));
        Assert.Same(frames[3], filled[3]);
    }

    [Fact]
    public void Smoothing_follows_ids_and_weighs_only_the_frames_in_which_a_particle_exists()
    {
        using var lab = new Lab();
        Particles[] frames =
            [Frame([7, 3], [1, 0.5f]), Frame([3, 9, 7], [0, 0.25f, 0]), Frame([7], [-0.5f]), Frame([], [])];
        float w = MathF.Exp(-0.5f);

        var smooth = lab.Run(new TemporalSmooth { Particles = NodeTrial.Frames(frames) });
        var untouched = lab.Run(new TemporalSmooth { Particles = NodeTrial.Frames(frames), Sigma = 0 });

        Lab.Near(tensor([0.5f * w / (1 + w), 0.25f, 0.5f * w / (1 + 2 * w)]), Change(smooth[1]));
        Lab.Near(Change(frames[1]), Change(untouched[1]));
        Assert.Equal(0, smooth[3].Count);
    }
}
