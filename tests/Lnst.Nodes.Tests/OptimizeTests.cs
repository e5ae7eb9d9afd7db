using Lnst.Nodes.Optimization;
using static Lnst.Graph.NodeTrial;

namespace Lnst.Nodes.Tests;

public class OptimizeTests
{
    [Theory]
    [MemberData(nameof(SplatTests.Seeds), MemberType = typeof(SplatTests))]
    public void Adam_takes_the_same_steps_on_both_paths(int seed)
    {
        using var lab = new Lab(seed: seed);
        Tensor start = lab.Uniform(-1, 1, lab.Random.Next(1, 4), lab.Random.Next(1, 9000));
        var (fused, plain) = (new Adam(start), new Adam(start));
        for (int step = 0; step < 3; step++)
        {
            Tensor gradient = lab.Uniform(-1, 1, start.shape).relu() * lab.Uniform(-1, 1, start.shape);
            Lab.Near(
                plain.Step(gradient, 0.3f, floor: 0, new Operators.TensorOperators()),
                fused.Step(gradient, 0.3f, floor: 0, lab.Operators));
        }
    }

    [Fact]
    public void It_finds_the_minimum_within_the_limit_and_leaves_attributes_with_no_rate_alone()
    {
        using var lab = new Lab();
        Particles particles = lab.Run(new Transfer.Paint { Particles = Frames(lab.Liquid(3)) })[0];
        Tensor target = lab.Uniform(-2, 2, 3, 27);
        var loss = new Formula(x => (x[0] - x[2]).square().sum() + (x[1] - 1).square().sum(),
            particles.Changes["P"], particles.Changes["Cd"], Quantity.Of(target));

        Particles result = lab.Run(new Optimize
        {
            Particles = Frames(particles),
            Objective = Frames(new Objective(loss)),
            FirstSteps = 100,
            PositionLimit = 1,
            ColourRate = 0,
        })[0];

        Lab.Near(target.clamp(-1, 1), result.Changes["P"].Value, 0.02f);
        Assert.Equal(0, Lab.Scalar(result.Changes["Cd"].Value.abs().max()));
    }

    [Fact]
    public void The_next_frame_starts_from_this_one_and_new_particles_from_their_neighbours()
    {
        using var lab = new Lab();
        var frames = lab.Fill(
            Lab.Volume(zeros(16, 16, 16)), Lab.Volume(Lab.Ball(16, 4, 8, 8, 8)), Lab.Volume(Lab.Ball(16, 5, 8, 8, 8)));

        var results = lab.Run(new Optimize
        {
            Particles = Frames([.. frames]),
            Objective = Frames([.. frames.Select(frame => Towards(frame, 9))]),
            FirstSteps = 50,
            Steps = 0,
            DensityLimit = 1,
            Decay = 0.25f,
            Diffusion = 0,
        });

        Assert.InRange(frames[2].Count, 1.5 * frames[1].Count, 1000);
        Lab.Near(full([2, frames[2].Count], 0.75f), results[2].Changes[Particles.DensityName].Value, 0.01f);
    }

    [Theory]
    [InlineData(1f, 1f)]
    [InlineData(0f, 1f)]
    [InlineData(1f, 0f)]
    public void Smoke_that_was_erased_comes_back_though_it_has_no_gradient(float diffusion, float restoration)
    {
        using var lab = new Lab();
        Particles[] frames = [.. lab.Fill(Enumerable.Repeat(Lab.Volume(ones(8, 8, 8)), 8))];

        var results = lab.Run(new Optimize
        {
            Particles = Frames(frames),
            Objective = Frames([.. frames.Select(frame => Towards(frame, -9))]),
            FirstSteps = 30,
            Steps = 0,
            Decay = 0,
            Diffusion = diffusion,
            Restoration = restoration,
        });

        Assert.Equal(-3, Lab.Scalar(results[0].Changes[Particles.DensityName].Value.max()));
        Assert.Equal(restoration > 0 ? 0 : -3, Lab.Scalar(results[^1].Changes[Particles.DensityName].Value.min()), 0.3);
    }

    [Fact]
    public void Keyframes_fall_every_so_many_frames_and_on_the_last()
    {
        using var lab = new Lab();
        var frames = lab.Fill(Enumerable.Repeat(Lab.Volume(ones(3, 3, 3)), 9));

        var results = lab.Run(new Optimize
        {
            Particles = Frames([.. frames]),
            Objective = Frames([.. frames.Select(frame => Towards(frame, 1))]),
            Every = 3,
        });

        Assert.Equal([0, 3, 6, 8], Enumerable.Range(0, 9).Where(i => results[i].All.IsKey));
    }

    [Fact]
    public void The_joint_schedule_steadies_frames_that_pull_opposite_ways()
    {
        using var lab = new Lab();
        Particles[] frames = [.. lab.Fill(Enumerable.Repeat(Lab.Volume(ones(3, 3, 3)), 12))];
        Objective[] losses = [.. frames.Select((frame, t) => Towards(frame, t % 2 == 0 ? 0.2f : 0.8f))];
        float[] Means(IEnumerable<Objective> objectives) =>
            [.. lab.Run(new Optimize
            {
                Particles = Frames(frames),
                Objective = Frames([.. objectives]),
                DensityRate = 0.1f,
            }).Select(result => Lab.Scalar(result.Changes[Particles.DensityName].Value.mean()))];

        float[] alone = Means(losses);
        float[] joint = Means(lab.Run(new JointSchedule { Objective = Frames(losses), Particles = Frames(frames) }));

        Assert.InRange(MathF.Abs(joint[5] - joint[4]), 0, MathF.Abs(alone[5] - alone[4]) / 4);
        Assert.InRange(joint[5], 0.3, 0.7);
    }

    [Fact]
    public void An_objective_of_other_particles_is_refused()
    {
        using var lab = new Lab();
        var frames = lab.Fill(Lab.Volume(ones(3, 3, 3)), Lab.Volume(ones(3, 3, 3)));

        var fault = Assert.ThrowsAny<NodeException>(() =>
            lab.Run(new Optimize { Particles = Frames(frames[0]), Objective = Frames(Towards(frames[1], 1)) }));

        Assert.Contains("does not depend on these particles", fault.Message);
    }

    private static Objective Towards(Particles particles, float value) =>
        new(new Formula(x => (x[0] - value).square().sum(), particles.Changes[Particles.DensityName]));
}
