using Lnst.Nodes.Resimulation;
using Lnst.Nodes.Solvers;
using Lnst.Nodes.Transfer;

namespace Lnst.Nodes.Tests;

public class ResimulationTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void Particles_ride_with_the_flow_and_keep_their_ids(int gap)
    {
        using var lab = new Lab();
        Volume At(int frame) => Lab.Volume(Lab.Ball(24, 6, 8 + frame, 12, 12 - frame), Lab.Wind(24, 1, 0, -1));
        var frames = lab.Run(new SampleParticles { Volume = NodeTrial.Numbered((0, At(0)), (gap, At(gap))) });
        Tensor index = lab.Operators.Match(frames[0].Ids, frames[1].Ids);

        Assert.Equal(frames[0].Count, frames[1].Count);
        Lab.Near(frames[0].Positions + tensor([1f * gap, 0, -gap]).view(3, 1), frames[1].Positions.Columns(index));
    }

    [Theory]
    [InlineData(0, false)]
    [InlineData(1, true)]
    [InlineData(2, false)]
    public void The_count_stays_bounded_and_the_smoke_covered_in_any_flow(int seed, bool redistribute)
    {
        using var lab = new Lab(seed: seed);

        // Noise on a flow into the middle, which bunches particles up, under smoke that swells, shrinks and vanishes.
        Tensor sink = (8 - Lab.Centres(new Box(default, new Int3(16, 16, 16)))) * 0.1f * seed;
        Volume[] volumes = [.. Enumerable.Range(0, 80).Select(t => Lab.Volume(
            Lab.Ball(16, 5 + 4 * MathF.Sin(t / 3f), 8, 8, 8) * (t % 20 == 0 ? 0 : t % 7 == 0 ? 0.011f : 1),
            sink + lab.Uniform(-1, 1, 3, 16, 16, 16)))];
        var frames = lab.Run(new SampleParticles
        {
            Volume = NodeTrial.Frames([.. volumes]),
            Step = redistribute ? NodeTrial.Constant(new ParticleStep(2)) : null,
        });

        var (alive, retired) = (new HashSet<long>(), new HashSet<long>());
        foreach (var (volume, particles) in volumes.Zip(frames))
        {
            Tensor occupied = volume.Plain.gt(0.01f);
            HashSet<long> ids = [.. particles.Ids.Download<long>()];
            Tensor cover = lab.Operators.Splatter(particles.Positions, volume.Box).Splat(null, 2);
            Assert.InRange(particles.Count, 0, 1.5 * Lab.Scalar(occupied.sum()));
            Assert.Equal(0, Lab.Scalar((occupied & cover.lt(0.02f)).sum()));
            Assert.Equal(particles.Count, ids.Count);
            Assert.False(ids.Overlaps(retired));
            retired.UnionWith(alive.Except(ids));
            alive = ids;
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    public void Particles_of_smoke_one_cell_thick_stay_in_its_middle(int axis)
    {
        using var lab = new Lab();
        Volume slab = Lab.Volume(Lab.Ball(16, 7, 8, 8, 8).narrow(2 - axis, 8, 1).contiguous());

        var frames = lab.Run(new SampleParticles
        {
            Volume = NodeTrial.Frames([.. Enumerable.Repeat(slab, 10)]),
            Step = NodeTrial.Constant(new ParticleStep(2)),
        });

        Lab.Near(full([frames[0].Count], 0.5f), frames[^1].Positions[axis]);
    }

    [Fact]
    public void Redistribution_evens_out_a_random_fill()
    {
        using var lab = new Lab();
        Volume volume = Lab.Volume(ones(16, 16, 16));
        Tensor positions = lab.Scatter(volume.Box, 4096);
        float Unevenness(Tensor at) =>
            Lab.Scalar(
                volume.Box.Recrop(lab.Operators.Splatter(at, volume.Box).Splat(null, 2), volume.Box.Grow(-2)).std());

        Tensor moved = new ParticleStep(10).Apply(positions, new ParticleSeeding(volume, 0.01f, lab.Operators));

        Assert.InRange(Unevenness(moved), 0, Unevenness(positions) / 4);
    }

    [Fact]
    public void More_scales_and_redistribution_each_bring_the_round_trip_closer()
    {
        using var lab = new Lab();
        var volumes = lab.Run(new SmokeSimulation { Resolution = 64, Vorticity = 0, Preroll = 40, Length = 8 });
        float Error(int scales, int steps)
        {
            var sampled = lab.Run(new SampleParticles
            {
                Volume = NodeTrial.Frames([.. volumes]),
                Step = NodeTrial.Constant(new ParticleStep(steps))
            });
            var filled = lab.Run(new MultiScaleDensity { Particles = NodeTrial.Frames(sampled[^1]), Scales = scales });
            Volume back =
                lab.Run(new ParticlesToGrid { Particles = NodeTrial.Frames([.. filled]), Residual = false })[0];
            return Lab.Scalar((back.Density.Value - volumes[^1].Plain).norm() / volumes[^1].Plain.norm());
        }

        Assert.InRange(Error(3, 2), 1e-4, Error(1, 2) * 0.9);
        Assert.InRange(Error(3, 2), 1e-4, Error(3, 0) * 0.99);
    }

    [Fact]
    public void Zero_strength_returns_the_input_to_the_bit()
    {
        using var lab = new Lab();
        Tensor density = Lab.Ball(12, 5, 6, 6, 6) * 37 - 0.01f;
        Particles particles = lab.Fill(Lab.Volume(density))[0];
        Particles styled = particles.WithChanges([(Particles.DensityName, lab.Uniform(-1, 1, 2, particles.Count))]);

        var back = lab.Run(new ParticlesToGrid { Particles = NodeTrial.Frames(styled), Strength = 0, KeepMass = true });

        Assert.True(density.Equals(back[0].Density.Value));
    }

    [Fact]
    public void Grid_to_particles_reads_another_volume_at_the_particles()
    {
        using var lab = new Lab();
        Particles particles = lab.Fill(Lab.Volume(Lab.Ball(16, 5, 8, 8, 8)))[0];
        Volume ramp = Lab.Volume(Lab.Centres(particles.Source.Box)[1]);

        var read =
            lab.Run(new GridToParticles { Particles = NodeTrial.Frames(particles), Volume = NodeTrial.Frames(ramp) });

        Lab.Near(particles.Positions[1], read[0].Density!.Values[0]);
    }

    [Fact]
    public void Particles_without_a_density_are_refused_with_the_remedy()
    {
        using var lab = new Lab();
        var bare = lab.Run(new SampleParticles { Volume = NodeTrial.Frames(Lab.Volume(ones(4, 4, 4))) });

        var fault = Assert.ThrowsAny<NodeException>(
            () => lab.Run(new ParticlesToGrid { Particles = NodeTrial.Frames([.. bare]) }));

        Assert.Contains("Multi-scale Density", fault.Message);
    }
}
