using Lnst.Nodes.Temporal;

namespace Lnst.Nodes.Tests;

public class TemporalTests
{
    [Fact]
    public void Smoothing_follows_ids_and_weighs_only_the_frames_in_which_a_particle_exists()
    {
        using var lab = new Lab();
        Particles Frame(long[] ids, float[] changes) =>
            new Particles(Lab.Volume(ones(2, 2, 2)), tensor(ids), ones(3, ids.Length))
                .WithDensity(new DensityScales(ones(1, ids.Length), 2)).WithChange(tensor(changes).view(1, ids.Length));
        Particles[] frames = [Frame([7, 3], [1, 0.5f]), Frame([3, 9, 7], [0, 0.25f, 0]), Frame([7], [-0.5f]), Frame([], [])];
        float w = MathF.Exp(-0.5f);

        var smooth = lab.Run(new TemporalSmooth { Particles = NodeTrial.Frames(frames) });
        var untouched = lab.Run(new TemporalSmooth { Particles = NodeTrial.Frames(frames), Sigma = 0 });

        Lab.Near(tensor([0.5f * w / (1 + w), 0.25f, 0.5f * w / (1 + 2 * w)]), smooth[1].Change!.Value[0]);
        Lab.Near(frames[1].Change!.Value, untouched[1].Change!.Value);
        Assert.Equal(0, smooth[3].Count);
    }
}
