using System.Numerics;
using Lnst.Benchmarks;
using Lnst.Nodes.Direction;
using Lnst.Nodes.Losses;
using Lnst.Nodes.Rendering;
using Lnst.Nodes.Transfer;
using static Lnst.Graph.NodeTrial;
using static Lnst.Nodes.Tests.Studio;

namespace Lnst.Nodes.Tests;

public class CarvingTests
{
    private static readonly Vector3 Centre = new(12);

    [Theory]
    [InlineData(true, Carving.GainName, LightKind.Sun)]
    [InlineData(true, Carving.DisplacementName, LightKind.Sun)]
    [InlineData(true, Carving.GainName, LightKind.Spot)]
    [InlineData(false, Carving.GainName, LightKind.Point)]
    [InlineData(false, Carving.DisplacementName, LightKind.Sun)]
    public void The_gradient_from_a_carving_to_lit_pixels_and_the_outline_is_right(
        bool fused, string unknown, LightKind kind)
    {
        using var lab = new Lab(fused);
        Particles particles = Carved(lab);
        var lamp = new Light(kind, new(14, 20, 15), -Vector3.UnitY, new Vector3(300, 200, 100)) { OuterAngle = 60 };
        Scene scene =
            Scene(new(40, 25, 50), Centre, kind == LightKind.Sun ? [Sun(-1, -1, -0.5f)] : [lamp, Sun(1, 0, 0, 2)]);
        Image image = lab.Render(Grid(lab, particles), scene, new Scattering(0.8f, 0.8f, 0.2f));

        GradientTests.Check(lab, GradientTests.Probe(lab, image).Loss, particles.Changes[unknown], -1, 1);
        GradientTests.Check(
            lab, lab.Run(new OutlineLoss { Image = Frames(image) })[0].Loss, particles.Changes[unknown], -3, 1);
    }

    [Fact]
    public void A_gain_empties_a_hole_and_the_rest_makes_up_the_mass()
    {
        using var lab = new Lab();
        Particles particles = Carved(lab);
        Tensor near = (particles.Positions - 12).square().sum(dim: 0, keepdim: true).lt(16);

        Volume volume = Grid(lab, particles.WithChanges([(Carving.GainName, near * -6f)]));

        Tensor ratio = volume.Density.Value / volume.Plain;
        Assert.InRange(Lab.Scalar(ratio[12, 12, 12]), 0, 0.005);
        Assert.InRange(Lab.Scalar(ratio[12, 12, 19]), 1.1, 1.6);
        Lab.Near(volume.Plain.sum(), volume.Density.Value.sum(), 1e-5f);
    }

    [Fact]
    public void A_displacement_takes_the_smoke_from_that_far_away()
    {
        using var lab = new Lab();
        Particles particles = Carved(lab);

        Volume volume = Grid(lab, particles.WithChanges(
            [(Carving.DisplacementName, tensor([1f, 0, -0.5f]).view(3, 1).expand(3, particles.Count))]));

        Tensor centroid = (Lab.Centres(volume.Box) * volume.Density.Value).flatten(1).sum(dim: 1) / volume.Plain.sum();
        Lab.Near(tensor([-1, 0, 0.5f]), centroid - 12, 0.05f);
    }

    [Fact]
    public void Masked_smoke_keeps_its_values_while_the_rest_keeps_the_mass()
    {
        using var lab = new Lab();
        Input<Particles> all = Frames(Carved(lab));
        Particles particles =
            lab.Run(new Mask { Particles = all, Shape = MaskShape.Box, X = 1, SizeX = 0.9f, SizeY = 4, SizeZ = 4 })[0];

        Volume volume = Grid(lab, particles.WithChanges([
            (Carving.GainName, lab.Uniform(-4, 0, 1, particles.Count)),
            (Carving.DisplacementName, lab.Uniform(-2, 2, 3, particles.Count))]));

        Lab.Near(volume.Plain.narrow(2, 0, 10), volume.Density.Value.narrow(2, 0, 10), 0);
        Assert.InRange(Lab.Scalar((volume.Density.Value - volume.Plain).abs().max()), 1, 1.35);
        Lab.Near(volume.Plain.sum(), volume.Density.Value.sum(), 1e-5f);
    }

    [Fact]
    public void Each_step_has_another_view_within_the_spread_and_the_last_is_near_the_cameras()
    {
        using var lab = new Lab();
        Scene scene = Scene(new(12, 30, 72), Centre, Sun(0, -1, -1));
        var arc = new Turntable(scene, Lab.Volume(ones(24, 24, 24)), 1001) { CameraSpread = 20, LightSpread = 30 };
        Arguments[] steps =
            [.. Enumerable.Range(0, 10).Select(left => new Arguments([], null, lab.Random) { StepsLeft = left })];
        static float Azimuth(Vector3 direction) => float.RadiansToDegrees(MathF.Atan2(direction.X, direction.Z));

        float[] views = [.. steps.Select(step => Azimuth(arc.CameraAt(step).Eye - Centre))];
        float[] suns = [.. steps.Select(step => Azimuth(-arc.LightsAt(step).Single().Direction))];

        Assert.InRange(views[0], -3, 3);
        Assert.All([(views, 20f), (suns, 30f)], ((float[] Angles, float Spread) each) =>
        {
            float[] sorted = [-each.Spread, .. each.Angles.Order(), each.Spread];
            Assert.All(sorted.Zip(sorted[1..]), gap => Assert.InRange(gap.Second - gap.First, 0, each.Spread / 2));
        });
        Assert.Equal(scene.Camera, arc.CameraAt(new Arguments([])));
    }

    [Fact]
    public void The_loss_sees_a_dim_scene_as_it_sees_a_dimmer_one_and_a_usual_one_as_it_is()
    {
        using var lab = new Lab();
        Volume ball = Lab.Volume(Lab.Ball(24, 10, 12, 12, 12));
        Image Views(float strength) => lab.Run(new LitViews
        {
            Volume = Frames(ball),
            Scene = Constant(Scene(new(12, 12, 70), Centre, Sun(-1, -1, -1, strength))),
            Shading = Constant<Shading>(new Scattering(1, 0.8f, 0)),
            Size = 48,
        })[0];

        Lab.Near(Views(0.01f).Pixels.Value, Views(1).Pixels.Value);
        Image usual = Views(9);
        Assert.Equal(1.055 * Math.Pow(Middle(usual.Linear()), 1 / 2.4) - 0.055, Middle(usual.Pixels.Value), 0.005);
    }

    [Fact]
    public void The_outline_loss_minds_a_speck_more_than_as_much_change_within_the_smoke()
    {
        using var lab = new Lab();
        Tensor plain = zeros(1, 1, 120, 120);
        plain.narrow(2, 40, 80).fill_(0.9f);
        float Loss(int row)
        {
            Tensor alpha = plain.clone();
            alpha.narrow(2, row, 4).narrow(3, 58, 4).add_(0.1f);
            var image = new Image(alpha, plain) { Alphas = Quantity.Of(cat([alpha, plain], 1)) };
            return Lab.Scalar(lab.Run(new OutlineLoss { Image = Frames(image) })[0].Loss.Value);
        }

        Assert.InRange(Loss(20) / Loss(80), 350, 550);
        Assert.Contains("no alpha", Assert.Throws<NodeException>(
            () => lab.Run(new OutlineLoss { Image = Frames(new Image(plain, plain)) })).Message);
    }

    [Fact]
    public void A_liquid_or_a_paint_of_the_same_name_is_refused()
    {
        using var lab = new Lab();
        Particles painted = lab.Fill(Lab.Volume(ones(4, 4, 4)))[0].WithPaint(new(Carving.GainName, [0.5f]));

        Assert.Contains("Only smoke",
            Assert.Throws<NodeException>(() => lab.Run(new Carve { Particles = Frames(lab.Liquid(3)) })).Message);
        Assert.Contains(
            "'gain'", Assert.Throws<NodeException>(() => lab.Run(new Carve { Particles = Frames(painted) })).Message);
    }

    [Fact]
    public void A_viewer_draws_carved_smoke_under_a_light_from_the_upper_right()
    {
        using var lab = new Lab();

        Picture picture = Snapshot.Draw(Carved(lab), lab.Compute, 70, 0, 48)!;

        float At(int x, int y) => picture.Rgba[4 * (y * picture.Width + x)];
        Assert.InRange(At(picture.Width / 2 + 8, 16) / At(picture.Width / 2 - 8, 32), 1.6, 1.95);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_graph_styles_a_z_up_cache_far_from_the_origin_and_passes_an_empty_frame(bool flat)
    {
        using var lab = new Lab();
        using var folder = new ScratchFolder();
        var box = new Box(new(300, -200, 40), new(32, 32, flat ? 1 : 32));
        foreach (int frame in (int[])[1001, 1002, 1003])
        {
            Tensor ball = Lab.Ball(32, 14, 16, 16, flat ? 0 : 16).narrow(0, 0, box.Size.Z) * (frame == 1001 ? 0 : 50);
            SmokeWriter.WriteVdb(
                folder[$"in/s.{frame}.vdb"], Placement.Regular(box, 0.05f), box, ball.Download<float>(), new());
        }

        Findings run =
            Small.Study(Experiment.Of("lit")).Set($"input={folder["in"]}", "load.up=z", "optimize.firstSteps=12")
            .With("plain", "lit-views", ("volume", "finer"), ("scene", "scene"), ("shading", "shader"))
            .Set("plain.size=112")
            .With("styled", "lit-views", ("volume", "result"), ("scene", "scene"), ("shading", "shader"))
            .Set("styled.size=112")
            .With("a", "style-loss", ("image", "styled"), ("style", "style"), ("network", "network"))
            .With("b", "style-loss", ("image", "plain"), ("style", "style"), ("network", "network"))
            .With("score", "score", ("volume", "result"), ("loss", "a"), ("plainLoss", "b"))
            .Run(Small.Cpu, folder["out"]);

        Assert.InRange(run.Series("style")[^1], 0, 0.76);
        Assert.Equal(1, run["mass"], 1e-4);
        Assert.Equal([1001, 1002, 1003], SmokeCache.Open(folder["out/volumes"], new()).Frames);
    }

    private static Particles Carved(Lab lab) =>
        lab.Run(new Carve { Particles = Frames(lab.Fill(Lab.Volume(Lab.Ball(24, 10, 12, 12, 12)))[0]) })[0];

    private static Volume Grid(Lab lab, Particles particles) =>
        lab.Run(new ParticlesToGrid { Particles = Frames(particles), KeepMass = true })[0];
}
