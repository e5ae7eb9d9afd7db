using System.Numerics;
using Lnst.Nodes.Rendering;
using static Lnst.Graph.NodeTrial;
using static Lnst.Nodes.Tests.Studio;

namespace Lnst.Nodes.Tests;

/// <summary>The lit picture against closed forms. Cycles is the judge of it in tests/interop.</summary>
public class LitRenderTests
{
    private static readonly Vector3 Centre = new(16);

    [Theory]
    [InlineData(true, 0.1f, 0f)]
    [InlineData(false, 0.1f, 0f)]
    [InlineData(true, 0.3f, 0.6f)]
    [InlineData(true, 0.3f, -1.2f)]
    public void A_slab_scatters_what_the_closed_form_says(bool fused, float density, float slant)
    {
        using var lab = new Lab(fused);
        var centre = new Vector3(32, 32, 6);
        Scene scene = Scene(centre + new Vector3(0, 0, 300), centre, Sun(slant, 0, -1));

        Image image = lab.Render(Lab.Volume(ones(12, 64, 64)), scene, new Scattering(density, 0.5f, 0));

        // The light goes in along the slant and comes out straight: ∫ σ albedo exp(-σ s (1 + 1 / cos)) ds.
        float paths = 1 + MathF.Sqrt(1 + slant * slant);
        float expected = 0.5f * (1 - MathF.Exp(-12 * density * paths)) / paths;

        // A voxel is lit as its centre is, which errs by the square of its optical depth.
        Assert.Equal(expected, Middle(image.Linear()), expected * (0.003 + MathF.Pow(density * paths, 2) / 15));
        Assert.Equal(1 - MathF.Exp(-12 * density), Middle(image.Alpha()), 1e-3);
    }

    [Theory]
    [InlineData(0, 0, 1)]
    [InlineData(-1, 0.2f, 0.1f)]
    [InlineData(0.7f, 0.7f, -0.7f)]
    [InlineData(0.1f, -1, 0.3f)]
    public void A_ball_is_as_deep_from_every_side_in_perspective_or_not(float x, float y, float z)
    {
        using var lab = new Lab();
        Volume ball = Lab.Volume(Lab.Ball(32, 14, 16, 16, 16));
        Scene scene = Scene(Centre + Vector3.Normalize(new Vector3(x, y, z)) * 60, Centre);
        var parallel = new Scene(scene.Camera with { OrthographicHeight = 30 }, [], scene.Up);

        // The integral of (1 - r^2 / R^2)^2 through the centre is 16 R / 15.
        Assert.All([scene, parallel], each => Assert.Equal(
            1 - MathF.Exp(-0.1f * 14 * 16 / 15), Middle(lab.Render(ball, each, new Scattering(0.1f, 1, 0), 64).Alpha()),
                0.006));
    }

    [Theory]
    [InlineData(null)]
    [InlineData(40f)]
    public void Smoke_appears_where_the_camera_projects_it_and_shadows_fall_away_from_the_light(float? height)
    {
        using var lab = new Lab();
        Volume two = Lab.Volume(Lab.Ball(32, 4, 24, 22, 16) + Lab.Ball(32, 4, 6, 22, 16));
        var shot =
            new Shot(new(16, 16, 16 + 20 / MathF.Tan(MathF.PI / 12)), Centre, 0, 30, 1) { OrthographicHeight = height };

        Image image = lab.Render(two, new Scene(shot, [Sun(-1, 0, 0)], Vector3.UnitY), new Scattering(3, 1, 0), 40);

        Tensor right = image.Alpha().narrow(1, 20, 20), places = arange(40) + 0.5f;
        Assert.Equal(20 + 8, 20 + Lab.Scalar((right * places[..20]).sum() / right.sum()), 0.1);
        Assert.Equal(20 - 6, Lab.Scalar((right * places.view(-1, 1)).sum() / right.sum()), 0.1);
        Assert.InRange(
            Lab.Scalar(image.Linear().narrow(2, 0, 20).sum() / image.Linear().narrow(2, 20, 20).sum()), 0, 0.5);
    }

    [Theory]
    [InlineData(true, 16, 16, 16)]
    [InlineData(false, 3, 30, 12.3f)]
    [InlineData(true, 60, -20, 40)]
    public void A_point_light_falls_off_with_distance_and_depth_even_from_inside_the_smoke(
        bool fused, float x, float y, float z)
    {
        using var lab = new Lab(fused);
        var (point, box) = (new Vector3(x, y, z), new Box(default, new Int3(32)));
        var light = new Light(LightKind.Point, point, default, new Vector3(1, 2, 4));
        var voxels = new Voxels(Lab.Volume(ones(32, 32, 32)), _ => [light], lab.Operators);

        Tensor irradiance = voxels.Irradiance(voxels[Volume.DensityName] * 0.05f).Value;

        // The part of the way from the light that lies in the box.
        Tensor offsets = voxels.Tiles.Centres().flatten(1) - point.Column(CPU);
        Tensor distances = offsets.square().sum(dim: 0).sqrt();
        Tensor entry = minimum(-point.Column(CPU) / offsets, (32 - point.Column(CPU)) / offsets).amax([0]).relu();
        Tensor expected = (distances * (entry - 1) * 0.05f).exp() / distances.square();
        Tensor away = distances.gt(3).logical_and((voxels.Tiles.Centres().flatten(1) - 16).abs().amax([0]).lt(14));
        Tensor errors =
            (irradiance.flatten(1) / expected / tensor([1f, 2, 4]).view(3, 1) - 1).masked_select(away).abs();
        Assert.InRange(Lab.Scalar(errors.mean()), 0, 0.015);
        Assert.InRange(Lab.Scalar(errors.max()), 0, 0.1);
        Assert.Equal(box, voxels.Tiles.Bounds);
    }

    [Fact]
    public void A_spot_lights_only_its_cone()
    {
        using var lab = new Lab();
        var spot =
            new Light(LightKind.Spot, new(16, 16, 56), -Vector3.UnitZ, Vector3.One) { InnerAngle = 8, OuterAngle = 12 };
        var voxels = new Voxels(Lab.Volume(ones(32, 32, 32)), _ => [spot], lab.Operators);

        Tensor light = voxels.Irradiance(voxels[Volume.DensityName] * 0).Value;

        Tensor row = lab.Operators.Unpack(light, voxels.Tiles, zeros(32, 32, 32))[16, 16] * (39.5f * 39.5f);
        Assert.Equal(1, Lab.Scalar(row[19]), 0.02);
        Assert.InRange(Lab.Scalar(row[22]), 0.2, 0.9);
        Assert.Equal(0, Lab.Scalar(row[25]));
    }

    [Fact]
    public void A_camera_inside_the_smoke_sees_only_what_is_ahead()
    {
        using var lab = new Lab();
        var shot = new Shot(new(16, 16, 20), new(16, 16, 0), 0, 110, 1);

        Tensor alpha = lab.Render(
            Lab.Volume(ones(32, 32, 32)), new(shot, [], Vector3.UnitY), new Scattering(0.05f, 1, 0), 64).Alpha();

        Tensor slopes = ((arange(64) + 0.5f) / 32 - 1) * MathF.Tan(55 * MathF.PI / 180);
        Tensor steepest = maximum(slopes.abs().view(-1, 1), slopes.abs());
        Tensor lengths = (1 + slopes.square().view(-1, 1) + slopes.square()).sqrt() * (16 / steepest).clamp_max(20);
        Lab.Near(1 - (lengths * -0.05f).exp(), alpha, 0.03f);
    }

    [Fact]
    public void Thin_smoke_takes_the_whole_sky_and_thick_smoke_shades_itself()
    {
        using var lab = new Lab();
        Volume ball = Lab.Volume(Lab.Ball(32, 14, 16, 16, 16));
        float Brightness(float density)
        {
            Image image = lab.Render(ball, Scene(new(16, 16, 90), Centre), new Scattering(density, 0.5f, 2));
            return Middle(image.Linear()) / Middle(image.Alpha());
        }

        Assert.Equal(1, Brightness(1e-3f), 0.02);

        // A half-space would give (1 - ln 2) / 2, and a ball sees more of the sky.
        Assert.InRange(Brightness(2), 0.153, 0.25);
    }

    [Fact]
    public void The_picture_is_the_same_wherever_the_fluid_lies_and_whatever_the_shape_of_its_voxels()
    {
        using var lab = new Lab();
        Tensor Picture(Matrix4x4 toWorld, Vector3 squeeze)
        {
            var box = new Box(new(1000, -70, 5), new((int)(32 / squeeze.X), (int)(32 / squeeze.Y), 32));
            Tensor smoke =
                Grids.Resize((Lab.Ball(32, 9, 12, 14, 16) + Lab.Ball(32, 7, 22, 20, 14)).unsqueeze(0), box.Shape())[0];
            Matrix4x4 toUnits =
                Matrix4x4.CreateTranslation(new Vector3(0.5f) - box.Min.ToVector()) * Matrix4x4.CreateScale(squeeze);
            var volume =
                new Volume(new Space(box, UpAxis.Y, 1), box, Placement.Oriented(box, toUnits * toWorld), smoke);
            Vector3 sun = Vector3.TransformNormal(new(-1, -0.8f, -0.6f), toWorld);
            var shot =
                new Shot(Vector3.Transform(new(40, 30, 80), toWorld), Vector3.Transform(Centre, toWorld), 0, 30, 1);
            var scene = new Scene(shot, [Sun(sun.X, sun.Y, sun.Z)], Vector3.Normalize(toWorld.Y.AsVector3()));
            return lab.Render(volume, scene, new Scattering(0.5f / toWorld.X.Length(), 1, 0)).Linear();
        }

        Matrix4x4 moved = Matrix4x4.CreateScale(0.02f) * Matrix4x4.CreateFromYawPitchRoll(1, 2, 0.5f)
            * Matrix4x4.CreateTranslation(10, -4, 7);
        Lab.Near(Picture(Matrix4x4.Identity, Vector3.One), Picture(moved, Vector3.One), 0.003f);
        Lab.Near(Picture(Matrix4x4.Identity, Vector3.One), Picture(moved, new Vector3(0.5f, 1, 1)), 0.05f);
    }

    [Fact]
    public void A_shading_of_ones_own_reads_any_field_and_is_told_of_one_that_is_missing()
    {
        using var lab = new Lab();
        Volume smoke = Lab.Volume(ones(32, 32, 32));
        Scene scene = Scene(new(16, 16, 500), Centre);

        Image image =
            lab.Render(smoke.WithField(VolumeField.Amount("flame", smoke.Plain * 3)), scene, new Embers(), 128);

        Assert.Equal(0.03f * (1 - MathF.Exp(-3.2f)) / 0.1f, Middle(image.Linear()), 1e-3);
        Assert.Contains("needs a field 'flame'",
            Assert.Throws<NodeException>(() => lab.Render(smoke, scene, new Embers())).Message);
    }

    [Theory]
    [InlineData(1f)]
    [InlineData(0.002f)]
    public void With_no_density_given_smoke_of_any_size_and_unit_is_as_thick(float cell)
    {
        using var lab = new Lab();
        var box = new Box(default, new Int3(10, 30, 10));
        var volume = new Volume(
            new Space(box, UpAxis.Y, 1 / cell), box, Placement.Regular(box, cell * cell), ones(box.Shape()) / cell);

        Shading shading = lab.Run(new SmokeShader { Volume = Frames(volume) })[0];

        Tensor extinction = shading.Extinction(new Voxels(volume, _ => [], lab.Operators)).Value;
        Assert.Equal(60, Lab.Scalar(extinction.max()) * 30 * cell * cell, 1e-2);
    }

    /// <summary>A shading that uses only what is public.</summary>
    private sealed class Embers : Shading
    {
        public override Quantity Extinction(Voxels voxels) => voxels["density"].Rectified() * 0.1f;

        public override Quantity Radiance(Voxels voxels, Quantity extinction) => voxels["flame"] * 0.01f;
    }
}
