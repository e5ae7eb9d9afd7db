using System.Numerics;
using Lnst.Benchmarks;
using Lnst.Nodes.Losses;
using Lnst.Nodes.Rendering;
using Lnst.Nodes.Solvers;
using Lnst.Nodes.Transfer;
using static Lnst.Graph.NodeTrial;
using static Lnst.Nodes.Tests.Studio;

namespace Lnst.Nodes.Tests;

public class FireTests
{
    private static readonly Vector3 Centre = new(12);

    [Theory]
    [InlineData(true, 0f)]
    [InlineData(true, 0.3f)]
    [InlineData(false, 0.3f)]
    public void A_flame_is_dimmed_by_the_smoke_in_front_of_it(bool fused, float density)
    {
        using var lab = new Lab(fused);
        Tensor smoke = zeros(24, 24, 24), flame = zeros(24, 24, 24);
        smoke.narrow(0, 14, 5).fill_(1);
        flame.narrow(0, 2, 10).fill_(0.5f);
        Volume fire = Lab.Volume(smoke).WithField(VolumeField.Amount("flame", flame));
        var shading = new Emission(new Scattering(density, 0, 0), new Vector3(0.2f, 0.1f, 0));

        Image image = lab.Render(fire, Scene(new(12, 12, 200), Centre), shading, 64);

        float passed = MathF.Exp(-5 * density);
        Lab.Near(tensor([passed, passed / 2, 0]), tensor([.. image.Linear().unbind().Select(Middle)]), 0.005f);
        Assert.InRange(Middle(image.Alpha()), 0.99, 1);
    }

    [Theory]
    [InlineData(true, Carving.GainName)]
    [InlineData(true, Carving.DisplacementName)]
    [InlineData(false, Carving.GainName)]
    [InlineData(false, Carving.DisplacementName)]
    public void The_gradient_from_a_carving_to_flames_their_outline_and_their_total_is_right(bool fused, string unknown)
    {
        using var lab = new Lab(fused);
        Particles particles = Carved(lab);
        Volume fire = lab.Run(new ParticlesToGrid { Particles = Frames(particles) })[0];
        var shading = new Emission(new Scattering(0.3f, 0.5f, 0), new Vector3(0.05f, 0.02f, 0.01f));
        Image image = lab.Render(fire, Scene(new(40, 25, 50), Centre, Sun(-1, -0.6f, -0.5f, 3)), shading);
        Objective[] losses =
        [
            GradientTests.Probe(lab, image),
            lab.Run(new OutlineLoss { Image = Frames(image) })[0],
            lab.Run(new DensityRegulariser { Volume = Frames(fire), Field = "flame" })[0],
        ];

        Assert.All(losses, loss => GradientTests.Check(lab, loss.Loss, particles.Changes[unknown], -1.5f, 0.5f));
    }

    [Fact]
    public void Every_amount_takes_the_same_change_and_keeps_its_total()
    {
        using var lab = new Lab();
        Particles particles = Carved(lab);
        particles = particles.WithChanges([
            (Carving.GainName, lab.Uniform(-3, 1, 1, particles.Count)),
            (Carving.DisplacementName, lab.Uniform(-3, 3, 3, particles.Count))]);

        Volume fire = lab.Run(new ParticlesToGrid { Particles = Frames(particles), KeepMass = true })[0];

        Tensor flame = fire.Fields["flame"].Values.Value;
        Assert.InRange(Lab.Scalar((flame - fire.Stored.Flame!).abs().max()), 1.9, 2.4);
        Lab.Near(flame * 3, fire.Fields["temperature"].Values.Value);
        Assert.All(fire.Fields.Values, field => Lab.Near(field.Plain!.sum(), field.Values.Value.sum()));
    }

    [Fact]
    public void The_built_in_fire_burns_out_as_it_rises_and_leaves_smoke()
    {
        using var lab = new Lab();

        Volume fire =
            lab.Run(new SmokeSimulation { Scene = SmokeScene.Fire, Resolution = 32, Length = 1, Preroll = 70 })[0];

        float Height(Tensor grid) => Lab.Scalar((Lab.Centres(fire.Box)[1] * grid).sum() / grid.sum());
        Assert.InRange(Lab.Scalar(fire.Stored.Flame!.max()), 0.9, 1);
        Assert.InRange(Height(fire.Plain) - Height(fire.Stored.Flame), 4.5, 6.5);
    }

    [Theory]
    [InlineData(Quality.Default, 0.98)]
    [InlineData(Quality.Draft, 0.65)]
    public void The_graph_styles_a_fire_with_no_smoke_and_passes_an_empty_frame(Quality quality, double change)
    {
        using var lab = new Lab();
        using var folder = new ScratchFolder();
        var box = new Box(new(300, -200, 40), new Int3(32));
        Tensor ball = Lab.Ball(32, 14, 16, 16, 16);
        foreach (int frame in (int[])[1001, 1002, 1003])
        {
            SmokeField flame = new("flames", (ball * (frame == 1001 ? 0 : 1)).Download<float>().ToArray(), true);
            SmokeWriter.WriteVdb(
                folder[$"in/f.{frame}.vdb"], Placement.Regular(box, 0.05f), box, new float[box.Count], [flame], new(),
                    1);
        }

        Findings run = Small.Study(Experiment.Of("fire"))
            .Set($"input={folder["in"]}", "up=z", "optimize.firstSteps=6", "optimize.steps=4")
            .Run(Small.Cpu.WithQuality(quality), folder["out"]);

        SmokeFrame last = SmokeCache.Open(folder["out/volumes"], new() { Fields = ["flame"] }).Read(1003);
        Tensor styled = last.Box.Recrop(tensor(last.Fields[0].Values.ToArray()).view(last.Box.Shape()), box);
        Lab.Near(ball.sum(), styled.sum(), 1e-3f);
        Assert.InRange(Lab.Scalar((styled - ball).norm() / ball.norm()), 0.85 * change, 1.15 * change);
        Assert.DoesNotContain(run.Messages, message => message.IsWarning && message.Text.Contains("1003"));
    }

    [Fact]
    public void A_viewer_draws_a_carved_fire_in_the_colour_of_flames()
    {
        using var lab = new Lab();

        Picture picture = Snapshot.Draw(Carved(lab), lab.Compute, 0, 0, 48)!;

        float[] pixel = picture.Rgba[(4 * (32 * picture.Width + picture.Width / 2))..][..3];
        Assert.InRange(pixel[0], 0.8, 1);
        Assert.InRange(pixel[2], 0.1, pixel[0] - 0.2);
    }

    [Fact]
    public void Smoke_with_no_flame_is_refused()
    {
        using var lab = new Lab();
        var shader = new FireShader
        {
            Volume = Frames(Lab.Volume(ones(4, 4, 4))),
            Smoke = Constant<Shading>(new Scattering(1, 1, 0)),
        };

        Assert.Contains("has no flame", Assert.Throws<NodeException>(() => lab.Run(shader)).Message);
    }

    private static Particles Carved(Lab lab)
    {
        Tensor flame = Lab.Ball(24, 8, 12, 9, 12);
        Volume fire = Lab.Volume(Lab.Ball(24, 8, 12, 14, 12))
            .WithField(VolumeField.Amount("flame", flame)).WithField(VolumeField.Amount("temperature", flame * 3));
        return lab.Run(new Carve { Particles = Frames(lab.Fill(fire)[0]) })[0];
    }
}
