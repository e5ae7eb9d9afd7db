using System.Numerics;
using Lnst.Nodes.Direction;
using Lnst.Nodes.Rendering;
using Lnst.Nodes.Surfaces;
using Lnst.Nodes.Transfer;
using static Lnst.Graph.NodeTrial;
using static Lnst.Nodes.Tests.Studio;

namespace Lnst.Nodes.Tests;

public class SeveralFluidsTests
{
    [Fact]
    public void Fluids_on_any_grids_keep_their_mass_and_their_place() => Assert.All(Enumerable.Range(0, 20), seed =>
    {
        using var lab = new Lab(seed: seed);
        float Within(float reach) => reach * (2 * lab.Random.NextSingle() - 1);
        Volume Anywhere(string field) => Puff(
            Matrix4x4.CreateScale(MathF.Pow(3, Within(1))) * Matrix4x4.CreateRotationY(Within(3))
            * Matrix4x4.CreateTranslation(100 + Within(30), Within(30), Within(30)), field: field);
        Volume a = Anywhere("a"), b = Anywhere("b");

        Volume both = lab.Run(new MergeVolumes { A = Frames(a), B = Frames(b), VoxelSize = seed % 2 * 1.1f })[0];

        foreach (var (fluid, field) in new[] { (a, "a"), (b, "b") })
        {
            Assert.Equal(1, Mass(both, field) / Mass(fluid), 0.02);
            Assert.InRange(Vector3.Distance(Centre(fluid), Centre(both, field)), 0, both.CellsToWorld.X.Length() / 10);
        }

        Assert.True(both.Space.Domain.Contains(both.Box));
    });

    [Fact]
    public void A_fluid_from_a_y_up_world_stands_upright_in_a_z_up_one_even_if_it_was_turned()
    {
        using var lab = new Lab();
        Volume a = Puff(Matrix4x4.CreateScale(0.8f), UpAxis.Z);
        Volume b = Puff(Matrix4x4.CreateTranslation(0, 30, 0), field: "b");
        Volume turned = lab.Run(new TransformVolume { Volume = Frames(b), RotateX = 90, Scale = 2, X = 5 })[0];
        Vector3 Merged(Volume fluid) => Centre(lab.Run(new MergeVolumes { A = Frames(a), B = Frames(fluid) })[0], "b");

        Assert.InRange(Vector3.Distance(new(8, -8, 38), Merged(b)), 0, 0.05);
        Assert.InRange(Vector3.Distance(new(21, -16, 76), Centre(turned)), 0, 0.05);
        Assert.InRange(Vector3.Distance(new(21, -76, -16), Merged(turned)), 0, 0.05);
    }

    [Fact]
    public void The_grid_is_the_same_in_frames_that_one_fluid_lacks()
    {
        using var lab = new Lab();
        Volume a = Puff(Matrix4x4.Identity), b = Puff(Matrix4x4.CreateScale(0.7f));

        var frames = lab.Run(new MergeVolumes { A = Numbered((2, a), (3, a)), B = Numbered((1, b), (2, b)) });

        Assert.Single(frames.DistinctBy(frame => (frame.Space, frame.CellsToWorld)));
        Assert.All(frames.Zip([Mass(b), Mass(a) + Mass(b), Mass(a)]),
            frame => Assert.Equal(1, Mass(frame.First) / frame.Second, 0.01));
    }

    [Fact]
    public void Distant_fluids_on_different_grids_do_not_cost_the_box_round_them()
    {
        using var lab = new Lab();
        Volume a = Puff(Matrix4x4.Identity);
        Volume b = Puff(Matrix4x4.CreateScale(1.5f) * Matrix4x4.CreateTranslation(new Vector3(5000)));

        Volume both = lab.Run(new MergeVolumes { A = Frames(a), B = Frames(b) })[0];

        Assert.InRange(both.Region.Count, 1, 50_000);
        Assert.Equal(1, Mass(both) / (Mass(a) + Mass(b)), 0.01);
    }

    [Fact]
    public void Flat_fluids_stay_flat_and_paint_keeps_its_value()
    {
        using var lab = new Lab();
        Volume a = Lab.Volume(ones(1, 8, 8));
        Volume b = Lab.Volume(ones(1, 8, 8))
            .WithField(VolumeField.Paint("Cd", 3, Quantity.Of(full([3, 1, 8, 8], 0.25f))));
        b = lab.Run(new TransformVolume { Volume = Frames(b), X = 20, Scale = 2 })[0];

        Volume both = lab.Run(new MergeVolumes { A = Frames(a), B = Frames(b) })[0];

        Assert.True(both.Space.IsFlat);
        Assert.Equal(64 + 256, Lab.Scalar(both.Plain.sum()), 0.1);
        Tensor paint = both.Box.Part(both.Tint!.Values.Value, new Box(new(20, 0, 0), new(16, 16, 1)));
        Lab.Near(full([3, 1, 16, 16], 0.25f), paint);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(900)]
    public void Smoke_shadows_a_liquid_by_beers_law_and_the_gradient_is_right(float aside)
    {
        using var lab = new Lab();
        Volume smoke = Slab(lab, 0.8f, height: 30), pool = Pool(lab);
        Scene scene = Scene(new(8, 14, 40), new(8, 4, 8), Sun(0, -1, 0, 3));
        Shading Materials(float density) => Joint(lab, new Scattering(density, 0.5f, 0), new Lambert(0.05f, 0));

        // A distant puff makes the merge sparse, and is a third fluid in a merge within the merge.
        Volume three = Merge(lab, Merge(lab, smoke, Puff(Matrix4x4.CreateTranslation(aside, 60, -40 - aside))), pool);
        Image shaded = lab.Render(three, scene, Materials(0.1f));

        float clear = Middle(lab.Render(three, scene, Materials(0)).Linear());
        Assert.Equal(1, clear / Middle(lab.Render(pool, scene, new Lambert(0.05f, 0)).Linear()), 0.1);
        Assert.Equal(MathF.Exp(-0.1f * 8 * 0.8f), Middle(shaded.Linear()) / clear, 0.03);
        GradientTests.Check(lab, new Formula(x => x[0].sum(), shaded.Pixels), smoke.Stored.Density, 0.5f, 8);
    }

    [Fact]
    public void A_liquid_shadows_smoke()
    {
        using var lab = new Lab();
        Volume smoke = Puff(Matrix4x4.CreateScale(0.5f) * Matrix4x4.CreateTranslation(4, -30, 4));
        Shading materials = Joint(lab, new Scattering(1, 0.5f, 0), new Lambert(0.5f, 0));
        Volume both = Merge(lab, smoke, Pool(lab));
        float Lit(float down) =>
            Middle(lab.Render(both, Scene(new(8, -26, 30), new(8, -26, 8), Sun(0, -down, 0)), materials).Linear());

        Assert.InRange(Lit(down: 1) / Lit(down: -1), 0, 0.01);
    }

    [Fact]
    public void Merged_shaders_refuse_a_single_fluid()
    {
        using var lab = new Lab();
        Shading materials = Joint(lab, new Scattering(1, 1, 0), new Scattering(1, 1, 0));

        var fault = Assert.ThrowsAny<NodeException>(
            () => lab.Render(Puff(Matrix4x4.Identity), Scene(new(8, 8, 40), new(8), Sun(0, -1, 0)), materials));

        Assert.Contains("Merge Volumes", fault.Message);
    }

    private static Volume Merge(Lab lab, Volume a, Volume b) =>
        lab.Run(new MergeVolumes { A = Frames(a), B = Frames(b) })[0];

    private static Shading Joint(Lab lab, Shading a, Shading b) =>
        lab.Run(new MergeShaders { A = Constant(a), B = Constant(b) })[0];

    /// <summary>A ball round the point 8, 8, 8 of its voxels, with a copy of its density under a name.</summary>
    private static Volume Puff(Matrix4x4 cellsToWorld, UpAxis up = UpAxis.Y, string field = "copy")
    {
        var box = new Box(default, new Int3(16));
        Tensor ball = Lab.Ball(16, 7, 8, 8, 8);
        return new Volume(new Space(box, up, 1), box, Placement.Regular(box, 1).Moved(cellsToWorld), ball)
            .WithField(VolumeField.Amount(field, ball));
    }

    /// <summary>Even smoke, 8 voxels thick, that reaches well past the pool.</summary>
    private static Volume Slab(Lab lab, float voxel, float height) => lab.Run(new TransformVolume
    {
        Volume = Frames(Lab.Volume(ones(32, 8, 32))),
        Scale = voxel,
        X = -5,
        Y = height,
        Z = -5,
    })[0];

    private static Volume Pool(Lab lab) =>
        SurfaceTests.Surface(lab, SurfaceTests.Fill(lab, SurfaceTests.Block(16, 4, 16)));

    private static float Mass(Volume volume, string field = Volume.DensityName) =>
        Lab.Scalar(volume.Stored.Fields[field].Values.Value.sum()) * volume.CellsToWorld.GetDeterminant();

    private static Vector3 Centre(Volume volume, string field = Volume.DensityName)
    {
        Tensor weights = volume.Stored.Fields[field].Values.Value.reshape(1, -1);
        Tensor centres = volume.Region.Join(block => Lab.Centres(volume.Region.Blocks[block])).reshape(3, -1);
        return Vector3.Transform(
            new Vector3(((centres * weights).sum(dim: 1) / weights.sum()).Download<float>()), volume.CellsToWorld);
    }
}
