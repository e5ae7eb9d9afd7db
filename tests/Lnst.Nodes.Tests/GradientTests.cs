using System.Numerics;
using Lnst.Nodes.Eulerian;
using Lnst.Nodes.Losses;
using Lnst.Nodes.Optimization;
using Lnst.Nodes.Rendering;
using Lnst.Nodes.Transfer;
using static Lnst.Graph.NodeTrial;

namespace Lnst.Nodes.Tests;

/// <summary>Whole chains of deferred values, from an unknown to a loss, against finite differences.</summary>
public class GradientTests
{
    [Theory]
    [InlineData(true, 0, 0, 1)]
    [InlineData(true, 100, 20, 1)]
    [InlineData(true, -30, 70, 3)]
    [InlineData(false, 200, -35, 1)]
    public void From_smoke_density_to_pixels_and_mass(bool fused, float azimuth, float elevation, int views)
    {
        using var lab = new Lab(fused);
        Particles particles = lab.Fill(Lab.Volume(lab.Uniform(0.5f, 1, 7, 9, 11)))[0];
        Volume volume = lab.Run(new ParticlesToGrid { Particles = Frames(particles), Strength = 0.8f })[0];
        Image image = lab.Run(new Render
        {
            Volume = Frames(volume),
            Azimuth = azimuth,
            Elevation = elevation,
            Views = views,
            Size = 40
        })[0];
        var mass = new DensityRegulariser { Volume = Frames(volume), Particles = Frames(particles), Contrast = 0.1f };
        var sum = new SumObjectives { A = Frames(Probe(lab, image)), C = Frames(lab.Run(mass)[0]), WeightC = 500 };

        Check(lab, lab.Run(sum)[0].Loss, particles.Changes[Particles.DensityName], 0.05f, 0.3f);
    }

    [Fact]
    public void From_smoke_density_through_a_perspective_camera()
    {
        using var lab = new Lab();
        Particles particles = lab.Fill(Lab.Volume(lab.Uniform(0.5f, 1, 7, 9, 11)))[0];
        Volume volume = lab.Run(new ParticlesToGrid { Particles = Frames(particles) })[0];
        var shot = new Shot(new Vector3(30, 12, 20), new Vector3(5, 4, 3), 10, 30, 1);
        Image image = lab.Run(new Render { Volume = Frames(volume), Camera = Constant(shot), Size = 40 })[0];

        Check(lab, Probe(lab, image).Loss, particles.Changes[Particles.DensityName], -0.2f, 0.2f);
    }

    [Theory]
    [InlineData(true, false)]
    [InlineData(true, true)]
    [InlineData(false, false)]
    public void From_liquid_positions_to_pixels_and_crowding(bool fused, bool flat)
    {
        using var lab = new Lab(fused);
        Particles particles = lab.Liquid(6, flat);
        Volume volume = lab.Run(new ParticlesToGrid { Particles = Frames(particles) })[0];
        Image image = lab.Run(new Render { Volume = Frames(volume), Azimuth = 20, Size = 40 })[0];

        Check(lab, Probe(lab, image).Loss, particles.Changes[Particles.PositionName], -0.3f, 0.3f);
        Check(lab, lab.Run(new PositionRegulariser { Volume = Frames(volume) })[0].Loss,
            particles.Changes[Particles.PositionName], -0.3f, 0.3f);
    }

    [Theory]
    [InlineData("Cd", "Cd")]
    [InlineData("Cd", "P")]
    [InlineData("emission", "emission")]
    [InlineData("Cd", "Cd", true)]
    public void From_a_painted_liquid_to_its_palette_and_variation(string paint, string unknown, bool flat = false)
    {
        using var lab = new Lab();
        Particles particles = lab.Run(new Paint { Particles = Frames(lab.Liquid(6, flat)), Attribute = paint })[0];
        particles = particles.WithChanges([(paint, lab.Uniform(-0.3f, 0.3f, particles.Changes[paint].Value.shape))]);
        Volume volume = lab.Run(new ParticlesToGrid { Particles = Frames(particles) })[0];
        Volume twice = lab.Run(new MergeVolumes { A = Frames(volume), B = Frames(volume) })[0];
        Image image = lab.Run(new Render { Volume = Frames(twice), Size = 40 })[0];
        var style = new Image(lab.Uniform(0, 0.6f, 1, 3, 8, 8), ones(1, 1, 8, 8));

        Check(lab, Probe(lab, image).Loss, particles.Changes[unknown], -0.3f, 0.3f);
        Check(lab, lab.Run(new ColourLoss { Image = Frames(image), Style = Constant(style) })[0].Loss,
            particles.Changes[unknown], -0.3f, 0.3f);
        Check(lab, lab.Run(new TotalVariation { Image = Frames(image) })[0].Loss, particles.Changes[unknown], -0.3f,
            0.3f);
    }

    [Fact]
    public void A_flat_painted_liquid_looks_the_same_whether_or_not_it_may_move()
    {
        using var lab = new Lab();
        Particles particles = lab.Run(new Paint { Particles = Frames(lab.Liquid(6, flat: true)) })[0];
        particles = particles.WithChanges([("Cd", lab.Uniform(-0.5f, 0.5f, 3, particles.Count))]);
        Volume volume = lab.Run(new ParticlesToGrid { Particles = Frames(particles) })[0];
        Quantity loss = Probe(lab, lab.Run(new Render { Volume = Frames(volume), Size = 40 })[0]).Loss;
        Quantity moves = particles.Changes[Particles.PositionName];

        Lab.Near(new Tape(loss, [moves]).Evaluate([moves.Value], null).Loss, loss.Value);
    }

    [Fact]
    public void The_variation_is_the_mean_step_between_pixels_of_the_subject()
    {
        using var lab = new Lab();
        var image = new Image(
            tensor([0f, 1, 9, 3, 7, 9]).view(1, 1, 2, 3), tensor([1f, 1, 0, 1, 1, 0]).view(1, 1, 2, 3));

        Objective variation = lab.Run(new TotalVariation { Image = Frames(image) })[0];

        Assert.Equal((1 + 4 + 3 + 6) / 4f, Lab.Scalar(variation.Loss.Value));
    }

    [Theory]
    [InlineData(Normalisation.Masked)]
    [InlineData(Normalisation.Paper)]
    internal void From_pixels_to_the_style_loss(Normalisation normalisation)
    {
        using var lab = new Lab();
        var image = new Image(zeros(1, 1, 40, 50), lab.Uniform(0, 1, 1, 1, 40, 50));
        var style = new Image(lab.Uniform(0, 1, 1, 3, 45, 45), ones(1, 1, 45, 45));
        Network network = lab.Run(new Nodes.Networks.LoadNetwork())[0];
        var loss = new StyleLoss
        {
            Image = Frames(image),
            Style = Constant(style),
            Network = Constant(network),
            Normalisation = normalisation,
        };

        Check(lab, lab.Run(loss)[0].Loss, image.Pixels, 0, 1);
    }

    [Fact]
    public void From_potentials_to_transported_smoke()
    {
        using var lab = new Lab();
        Warp warp = lab.Run(new StylizationVelocity { Volume = Frames(Lab.Volume(Lab.Ball(12, 5, 6, 6, 6))) })[0];
        Image image =
            lab.Run(new Render { Volume = Frames(lab.Run(new Transport { Warp = Frames(warp) })[0]), Size = 32 })[0];

        Check(lab, Probe(lab, image).Loss, warp.Potentials!, -8, 8);
    }

    /// <summary>A random weighted sum of the pixels.</summary>
    internal static Objective Probe(Lab lab, Image image) =>
        new(new Formula(x =>
            (x[0] * x[1]).sum(), image.Pixels, Quantity.Of(lab.Uniform(-1, 1, image.Pixels.Value.shape))));

    /// <summary>
    /// Half of the direction follows the gradient's signs, so that the difference stands above rounding.
    /// </summary>
    internal static void Check(Lab lab, Quantity loss, Quantity unknown, float low, float high)
    {
        var tape = new Tape(loss, [unknown]);
        Tensor at = lab.Uniform(low, high, unknown.Value.shape);
        Tensor gradient = tape.Evaluate([at], null).Gradients[0];
        Tensor direction = (gradient.sign() + lab.Uniform(-1, 1, at.shape)) * ((high - low) / 1500);
        Lab.IsGradient(x => tape.Evaluate([x], null).Loss, at, gradient, direction, 0.03f);
    }
}
