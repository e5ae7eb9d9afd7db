using System.Numerics;
using Lnst.Nodes.Direction;
using Lnst.Nodes.Loaders;
using Lnst.Nodes.Rendering;
using Lnst.Nodes.Resimulation;
using Lnst.Nodes.Transfer;
using static Lnst.Graph.NodeTrial;
using static Lnst.Nodes.Tests.Studio;

namespace Lnst.Nodes.Tests;

/// <summary>A node must make the same of a sparse volume as of a dense one.</summary>
public class SparseNodeTests
{
    [Fact]
    public void The_dense_tensors_are_made_on_demand_and_pass_gradients_back()
    {
        using var lab = new Lab();
        Particles particles = lab.Fill(Trail.Smoke(lab))[0];
        Volume volume = lab.Run(new ParticlesToGrid { Particles = Frames(particles), Blur = 0.2f })[0];

        Assert.Equal(volume.Box.Shape(), volume.Plain.shape);
        Assert.Equal(Lab.Scalar(volume.Stored.Plain.sum()), Lab.Scalar(volume.Plain.sum()), 0.01);
        Tensor weights = lab.Uniform(0, 1, volume.Box.Shape());
        var loss = new Formula(x => (x[0].square() * weights).sum(), volume.Density);
        GradientTests.Check(lab, loss, particles.Changes[Particles.DensityName], -0.3f, 0.5f);
    }

    [Fact]
    public void A_dense_box_that_is_too_large_is_an_error_for_whoever_asks_for_it()
    {
        using var lab = new Lab();
        Region region = Region.Round([new Box(default, new Int3(8)), new Box(new Int3(4000), new Int3(8))]);
        var fields = new FieldSet(region, [VolumeField.Amount(Volume.DensityName, ones(region.Shape()))]);
        var volume = new Volume(new Space(region.Bounds, UpAxis.Y, 1), Placement.Regular(region.Bounds, 1), fields);

        Assert.Null(volume.Tint);
        Assert.Contains("4008 x 4008 x 4008", Assert.Throws<NodeException>(() => volume.Plain).Message);
    }

    [Fact]
    public void Upscaling_halving_and_enlarging_agree()
    {
        using var lab = new Lab();
        Volume sparse = Trail.Smoke(lab), coarse = sparse.Halved(), dense = sparse.Dense().Halved();
        Volume Upscaled(Volume volume) =>
            lab.Run(new Upscale { Volume = Frames(new Volume(volume.Space, volume.Placement, volume.Stored)) })[0];
        Volume Brightened(Volume volume) =>
            new Volume(volume, volume.Stored.WithDensity(volume.Stored.Density * 2)).AtFullSize();
        Tensor smoke = dense.Plain.gt(0);

        Lab.Near(dense.Plain, coarse.Plain);
        Lab.Near(dense.Velocity! * smoke, coarse.Velocity! * smoke);
        Lab.Near(Brightened(dense).Density.Value, Brightened(coarse).Density.Value);

        // Blocks of half the size would be one again, so these are the full ones, taken as coarse.
        Volume fine = Upscaled(sparse);
        Assert.Equal(8 * sparse.Region.Count, fine.Region.Count);
        Tensor centres = Trail.Centres(lab, fine.Region) / 2;
        Lab.Near(lab.Operators.SampleCubic(sparse.Plain, sparse.Box, centres).relu(), fine.Stored.Plain.view(-1));
        Tensor faces = centres + tensor([0, 0.25f, 0]).view(3, 1);
        Lab.Near(
            lab.Operators.SampleCubic(sparse.Velocity![1], sparse.Box, faces) * 2, fine.Stored.Velocity![1].view(-1));
    }

    [Fact]
    public void Two_distant_puffs_merge_without_the_space_between_them()
    {
        using var lab = new Lab();
        Volume Puff(int at) => new(
            new Space(new Box(new Int3(at), new Int3(12)), UpAxis.Y, 1), new Box(new Int3(at), new Int3(12)),
            Placement.Regular(new Box(default, new Int3(12)), 1), Lab.Ball(12, 4, 6, 6, 6));

        Volume both = lab.Run(new MergeVolumes { A = Frames(Puff(3)), B = Frames(Puff(5003)) })[0];

        Assert.InRange(both.Region.Count, 2 * 12 * 12 * 12, 2 * 16 * 16 * 16);
        Assert.All([Puff(3), Puff(5003)], puff =>
            Lab.Near(puff.Plain, both.Region.Window(both.Stored.Density.Value, puff.Box), 0));
    }

    [Fact]
    public void Velocity_is_extrapolated_across_the_borders_of_blocks()
    {
        using var lab = new Lab();
        Volume smoke = Trail.Smoke(lab);
        SmokeFrame Frame(Volume volume) => new()
        {
            Box = volume.Box,
            Region = volume.Region,
            Density = volume.Stored.Plain.Download<float>().ToArray(),
            Velocity = (volume.Stored.Velocity! * volume.Stored.Plain.gt(0)).Download<float>().ToArray(),
            VelocityKnown = volume.Stored.Plain.gt(0).Download<bool>().ToArray(),
            Placement = volume.Placement,
        };

        Lab.Near(smoke.Region.Sparse(Frame(smoke.Dense()).VelocityOn(CPU)!), Frame(smoke).VelocityOn(CPU)!, 0);

        // The tube is 9 voxels across, and squares of 4 widen its silhouette by up to their diagonal.
        Assert.InRange(Silhouette.Width(Frame(smoke), 0.01f), 9, 9 + 4 * Math.Sqrt(2));
    }

    [Theory]
    [InlineData(false, false, false)]
    [InlineData(true, false, false)]
    [InlineData(false, true, false)]
    [InlineData(false, true, true)]
    [InlineData(false, false, true)]
    public void The_papers_picture_is_the_same(bool perspective, bool painted, bool liquid)
    {
        using var lab = new Lab();
        Volume sparse = Trail.Smoke(lab);
        Tensor paint = (Trail.Centres(lab, sparse.Region) / 20).sin().abs().view([3, .. sparse.Region.Shape()]);
        if (painted)
            sparse = sparse.With([.. sparse.Stored.Fields.Values, VolumeField.Paint("Cd", 3, Quantity.Of(paint))]);
        var shot = new Shot(sparse.Middle() + new Vector3(9, -60, 5), sparse.Middle(), 0, 30, 1.5f);
        Tensor Pixels(Volume volume) => lab.Run(new Render
        {
            Volume = Frames(volume),
            Camera = perspective ? Constant(shot) : null,
            Azimuth = 20,
            Elevation = 10,
            Size = 300,
            Medium = liquid ? Medium.Liquid : Medium.Smoke,
        })[0].Pixels.Value;

        var (expected, found) = (Pixels(sparse.Dense()), Pixels(sparse));

        // The two kinds of rays lie at other places within a voxel.
        Assert.Equal(expected.shape, found.shape);
        Assert.InRange(Lab.Scalar((found - expected).abs().sum() / expected.sum()), 0, 0.02);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_thin_fluid_is_enlarged_and_drawn_in_crops_that_pass_a_gradient_to_all_of_it(bool lit)
    {
        using var lab = new Lab();
        Particles particles = lab.Fill(Trail.Smoke(lab, thickness: 9))[0];
        Volume volume = lab.Run(new ParticlesToGrid { Particles = Frames(particles) })[0];
        Shot shot = Rendering.Framing.FrontView(volume, UpAxis.Z);
        Image image = lit
            ? lab.Run(new LitViews
            {
                Volume = Frames(volume),
                Scene = Constant(new Scene(shot, [Sun(1, 1, -1)], Vector3.UnitZ)),
                Shading = Constant<Shading>(new Scattering(1, 0.8f, 0)),
                Size = 600,
            })[0]
            : lab.Run(new Render { Volume = Frames(volume), Thin = ThinFluid.Crops, Size = 600 })[0];
        Quantity change = particles.Changes[Particles.DensityName];
        var seen = new Formula(x => (x[0] * image.Mask).sum(), image.Pixels);

        // At 4 pixels to a voxel, the whole picture would be 790 pixels square. Lit crops hold a range of views.
        Assert.InRange(image.Mask.shape[0], 3, 20);
        Assert.InRange(image.Mask.numel(), 0, 790 * 790 * (lit ? 0.6 : 0.35));
        Assert.InRange(Lab.Scalar(image.Mask.sum()), 0.7 * 1020 * 36, 3 * 1020 * 36);
        Tensor gradient = new Optimization.Tape(seen, [change]).Evaluate([change.Value], null).Gradients[0];
        Assert.InRange(Lab.Scalar(gradient.ne(0).to(float32).mean()), 0.99, 1);
        GradientTests.Check(lab, seen, change, -0.3f, 0.5f);
    }

    [Theory]
    [InlineData(100, 1, 1)]
    [InlineData(64, 1, 2)]
    [InlineData(16, 1, 4)]
    [InlineData(16, 2, 1)]
    public void Smoke_is_coarsened_to_a_resolution_unless_it_was_upscaled(int resolution, int refinement, int expected)
    {
        using var lab = new Lab();
        Volume smoke = Trail.Smoke(lab);
        smoke = new Volume(smoke.Space with { Refinement = refinement }, smoke.Placement, smoke.Stored);

        Volume coarse = lab.Run(new Coarsen { Volume = Frames(smoke), Resolution = resolution })[0];

        Assert.Equal(expected, coarse.Space.Coarsening);
        Lab.Near(smoke.Stored.Plain, coarse.AtFullSize().Stored.Density.Value, 0);
    }

    [Theory]
    [InlineData(24)]
    [InlineData(16)]
    public void A_coarse_carving_empties_and_moves_the_full_size_smoke(int resolution)
    {
        using var lab = new Lab();
        Tensor plain = Lab.Ball(64, 24, 32, 32, 32).gt(0) * lab.Uniform(0.5f, 1, 64, 64, 64);
        Volume coarse = lab.Run(new Coarsen { Volume = Frames(Lab.Volume(plain)), Resolution = resolution })[0];
        Particles particles = lab.Run(new Carve { Particles = Frames(lab.Fill(coarse)[0]) })[0];
        int zoom = coarse.Space.Coarsening;
        Tensor Result(string name, Tensor change, float strength = 1) => lab.Run(new ParticlesToGrid
        {
            Particles = Frames(particles.WithChanges([(name, change)])),
            Strength = strength,
        })[0].AtFullSize().Density.Value;
        Tensor Middle(Tensor grid, int x) => grid.narrow(0, 28, 8).narrow(1, 28, 8).narrow(2, x, 4);
        Tensor hole = particles.Positions.narrow(0, 0, 1).lt(32 / zoom) * -6f;
        Tensor shift = tensor([4f / zoom, 0, 0]).view(3, 1).expand(3, particles.Count);

        Lab.Near(plain, Result(Carving.GainName, hole, strength: 0), 0);
        Assert.InRange(Lab.Scalar(Middle(Result(Carving.GainName, hole), 20).max()), 0, 0.004);
        Lab.Near(Middle(plain, 40), Middle(Result(Carving.GainName, hole), 40));
        Lab.Near(Middle(plain, 32), Middle(Result(Carving.DisplacementName, shift), 28), 0.07f);
    }

    [Fact]
    public void The_sky_of_a_large_fluid_is_nearly_that_of_its_own_voxels()
    {
        using var lab = new Lab();
        Volume small = Lab.Volume(Lab.Ball(64, 24, 32, 32, 32));
        var large =
            new Volume(small.Space with { Domain = new Box(default, new Int3(300)) }, small.Placement, small.Stored);
        Tensor Pixels(Volume volume) =>
            lab.Render(volume, Scene(new(32, 60, 170), new(32)), new Scattering(0.3f, 1, 1), 96).Linear();

        Assert.InRange(Lab.Scalar((Pixels(large) - Pixels(small)).abs().max()), 1e-5, 0.005);
    }
}
