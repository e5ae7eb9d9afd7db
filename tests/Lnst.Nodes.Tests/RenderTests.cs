using System.Numerics;
using Lnst.Nodes.Operators;
using Lnst.Nodes.Rendering;

namespace Lnst.Nodes.Tests;

public class RenderTests
{
    [Theory]
    [InlineData(true, 0.05f)]
    [InlineData(true, 0.9f)]
    [InlineData(false, 0.05f)]
    public void An_even_slab_gives_the_geometric_series(bool fused, float extinction)
    {
        using var lab = new Lab(fused);
        Tensor image =
            lab.Operators.March(full([20, 3, 11], 0.5f), new Rays(new Int3(11, 3, 20), false, 0, 0, extinction));
        float q = MathF.Exp(-extinction * 0.5f);

        Lab.Near(full([3, 11], 0.5f * q * (1 - MathF.Pow(q, 20)) / (1 - q)), image, 1e-5f);
    }

    [Theory]
    [MemberData(nameof(SplatTests.Seeds), MemberType = typeof(SplatTests))]
    public void The_march_agrees_with_the_tensor_operations_for_any_rays(int seed)
    {
        using var lab = new Lab(seed: seed);
        float Shear() => lab.Random.Next(3) == 0 ? 0 : lab.Random.NextSingle() * 2 - 1;
        var size = new Int3(lab.Random.Next(1, 40), lab.Random.Next(1, 30), lab.Random.Next(1, 20));
        var rays = new Rays(size, seed % 2 == 0, Shear(), Shear(), seed % 3 == 0 ? 0 : lab.Random.NextSingle() / 4);
        Tensor slices = lab.Uniform(-1, 1, size.Y, size.Z, size.X).relu().transpose(0, 1);
        Tensor gradient = lab.Uniform(-1, 1, rays.Height, rays.Width);
        var reference = new TensorOperators();
        Tensor image = reference.March(slices, rays);

        Lab.Near(image, lab.Operators.March(slices, rays));
        Lab.Near(reference.MarchAdjoint(slices, rays, image, gradient),
            lab.Operators.MarchAdjoint(slices, rays, image, gradient));
    }

    [Theory]
    [MemberData(nameof(SplatTests.Seeds), MemberType = typeof(SplatTests))]
    public void The_resampling_agrees_with_the_tensor_operations_for_any_map(int seed)
    {
        using var lab = new Lab(seed: seed);
        int Any(int most) => lab.Random.Next(1, most + 1);
        float Near(float usual) => usual + lab.Random.NextSingle() - 0.5f;
        var map = new System.Numerics.Matrix3x2(Near(1), seed % 4 == 0 ? Near(0) : 0, 0, Near(-1), Near(0), Near(0));
        var (width, height, samples) = (Any(30), Any(90), Any(3));
        var source = new Arguments([lab.Uniform(-1, 1, Any(5), Any(90), Any(20))], [true]);

        Evaluation expected = new Resampler(map, width, height, samples).Evaluate(source);
        Evaluation actual = lab.Operators.Resampler(map, width, height, samples).Evaluate(source);

        Tensor gradient = lab.Uniform(-1, 1, expected.Value.shape);
        Lab.Near(expected.Value, actual.Value);
        Lab.Near(expected.Pullback(gradient)[0]!, actual.Pullback(gradient)[0]!);
    }

    [Fact]
    public void A_preview_puts_grey_and_colour_on_one_baseline_and_clips_them()
    {
        using var lab = new Lab();

        Picture picture =
            Panels.SideBySide([tensor([0.5f, 7]).view(1, 1, 2, 1), tensor([-1, 0.25f, 1]).view(1, 3, 1, 1)]);

        Assert.Equal((2, 2), (picture.Width, picture.Height));
        Assert.Equal([0.5f, 0.5f, 0.5f, 1, 0, 0, 0, 1, 1, 1, 1, 1, 0, 0.25f, 1, 1], picture.Rgba);
    }

    // The ball lies 6 voxels right of the middle, 3 above it and 5 towards the front.
    [Theory]
    [InlineData(UpAxis.Y, 0, 0, 6, 3)]
    [InlineData(UpAxis.Z, 0, 0, 6, 3)]
    [InlineData(UpAxis.Y, 90, 0, -5, 3)]
    [InlineData(UpAxis.Z, 180, 0, -6, 3)]
    [InlineData(UpAxis.Y, 0, 90, 6, -5)]
    [InlineData(UpAxis.Z, 30, 0, 2.696f, 3)]
    [InlineData(UpAxis.Y, 60, 30, -1.330f, -1.250f)]
    public void A_ball_appears_where_the_camera_should_see_it(
        UpAxis up, float azimuth, float elevation, float right, float above)
    {
        using var lab = new Lab();
        Tensor ball = up == UpAxis.Y ? Lab.Ball(32, 4, 22, 19, 21) : Lab.Ball(32, 4, 22, 11, 19);
        var render = new Render
        {
            Volume = NodeTrial.Frames(Lab.Volume(ball, up: up)),
            Azimuth = azimuth,
            Elevation = elevation,
            Size = 96,
            Opacity = 0,
        };
        Tensor picture = lab.Run(render)[0].Pixels.Value[0, 0];

        Assert.Equal(right, Centre(picture.sum(dim: 0)) / 3, 0.03);
        Assert.Equal(above, -Centre(picture.sum(1)) / 3, 0.03);
        Assert.Equal(0.7, Lab.Scalar(picture.max()), 1e-5);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(90)]
    public void A_perspective_camera_shows_near_things_further_from_the_middle(float roll)
    {
        using var lab = new Lab();
        var shot = new Shot(new Vector3(16, 16, 76), new Vector3(16, 16, 0), roll, FieldOfView: 40, Aspect: 1.5f);
        Volume[] balls = [Lab.Volume(Lab.Ball(32, 3, 24, 16, 26)), Lab.Volume(Lab.Ball(32, 3, 24, 16, 6))];
        var pictures = lab.Run(new Render
        {
            Volume = NodeTrial.Frames(balls),
            Camera = NodeTrial.Constant(shot),
            Size = 200,
            Opacity = 0
        });
        float focal = 100 / MathF.Tan(float.DegreesToRadians(20));

        // Rolling the camera clockwise lifts what was on its right.
        foreach (var (image, distance) in pictures.Zip([50f, 70f]))
        {
            Tensor picture = image.Pixels.Value[0, 0];
            Assert.Equal(focal * 8 / distance, roll == 0 ? Centre(picture.sum(dim: 0)) : -Centre(picture.sum(1)), 0.4);
        }
    }

    [Fact]
    public void Views_all_round_are_a_quarter_turn_apart()
    {
        using var lab = new Lab();
        Volume ball = Lab.Volume(Lab.Ball(32, 4, 22, 16, 19));
        var render = new Render
        {
            Volume = NodeTrial.Frames(ball),
            Views = 4,
            AzimuthSpread = 180,
            ElevationSpread = 0,
            Size = 32,
            Opacity = 0,
        };

        IEnumerable<float> seen = lab.Run(render)[0].Pixels.Value.unbind().Select(view => Centre(view[0].sum(dim: 0)));

        Lab.Near(tensor([6f, -3, -6, 3]), tensor(seen.ToArray()), 0.01f);
    }

    [Fact]
    public void A_liquid_of_its_usual_thickness_lets_through_exp_of_minus_the_opacity()
    {
        using var lab = new Lab();
        var render = new Render
        {
            Volume = NodeTrial.Frames(Lab.Volume(ones(5, 32, 32))),
            Medium = Medium.Liquid,
            Opacity = 2,
            Size = 32,
        };

        Lab.Near(full([1, 1, 32, 32], 1 - MathF.Exp(-2)), lab.Run(render)[0].Pixels.Value);
    }

    /// <summary>Pixels from the middle of a profile to its centre of mass.</summary>
    private static float Centre(Tensor profile) =>
        Lab.Scalar((profile * (arange(profile.shape[0]) + 0.5f - profile.shape[0] / 2f)).sum() / profile.sum());

    [Fact]
    public void Smoke_in_front_dims_smoke_behind()
    {
        using var lab = new Lab();
        Tensor density = zeros(2, 1, 2);
        density[1, 0, 0] = 1;
        density[0, 0, 0] = 0.1f;
        density[1, 0, 1] = 0.1f;
        density[0, 0, 1] = 1;
        Volume volume = Lab.Volume(density);
        var projection = Projection.Of(Camera.Orbit(volume.Space, 0, 0, 2), volume.Box, CPU, lab.Operators);
        Tensor row = new Glow(1, 1).Picture(volume.Density, projection, lab.Operators).Value;

        Lab.Near(
            tensor([MathF.Exp(-1) + 0.1f * MathF.Exp(-1.1f), 0.1f * MathF.Exp(-0.1f) + MathF.Exp(-1.1f)]), row.view(2));
    }

    [Fact]
    public void The_exposure_waits_for_smoke_and_then_holds_through_a_dim_frame()
    {
        using var lab = new Lab();
        Tensor ball = Lab.Ball(16, 5, 8, 8, 8);
        var frames = lab.Run(new Render
        {
            Volume = NodeTrial.Frames(Lab.Volume(ball * 0), Lab.Volume(ball),
            Lab.Volume(ball * 0.5f)),
            Opacity = 0
        });

        Lab.Near(tensor([0, 0.7f, 0.35f / 0.95f]), stack(frames.Select(image => image.Pixels.Value.max())));
    }
}
