using System.Numerics;
using Lnst.Nodes.Direction;
using Lnst.Nodes.Eulerian;
using Lnst.Nodes.Export;
using Lnst.Nodes.Losses;
using Lnst.Nodes.Transfer;
using static Lnst.Graph.NodeTrial;

namespace Lnst.Nodes.Tests;

public class DirectionTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_masks_handle_lies_in_the_middle_of_what_it_frees_and_moves_it_there(bool upright)
    {
        using var lab = new Lab();
        Volume smoke = Lab.Volume(ones(32, 24, 20), up: UpAxis.Z);
        Particles particles = lab.Fill(smoke)[0];
        Mask At(float x, float y, float z) =>
            new() { Particles = Frames(particles), X = x, Y = y, Z = z, SizeY = 0.2f, SizeZ = 0.3f, Upright = upright };
        Vector3 Middle(Mask mask)
        {
            Tensor freedom = lab.Run(mask)[0].All.Freedom!;
            Tensor mean = (particles.Positions * freedom).sum(dim: 1) / freedom.sum();
            return Vector3.Transform(new Vector3(mean.Download<float>()), smoke.CellsToWorld);
        }

        var viewport = new Viewing.Viewport(smoke, Rendering.Framing.FrontView(smoke, UpAxis.Z), null, []);
        Viewing.Handle handle = At(0.5f, 0.7f, 0.4f).GizmoIn(viewport).Handles[0];
        Vector3 goal = handle.Position + new Vector3(1, -2, -3);
        IReadOnlyDictionary<string, double> moved = handle.MovedTo(goal);

        Assert.InRange(Vector3.Distance(Middle(At(0.5f, 0.7f, 0.4f)), handle.Position), 0, 0.2);
        Assert.InRange(
            Vector3.Distance(Middle(At((float)moved["x"], (float)moved["y"], (float)moved["z"])), goal), 0, 0.2);
    }

    [Theory]
    [InlineData(MaskShape.Sphere, false, 1, 0)]
    [InlineData(MaskShape.Box, false, 1, 1)]
    [InlineData(MaskShape.Sphere, true, 0, 1)]
    internal void A_mask_limits_where_the_change_shows(MaskShape shape, bool invert, float atCentre, float atCorner)
    {
        using var lab = new Lab();
        Particles particles = lab.Fill(Lab.Volume(ones(32, 32, 32)))[0];
        particles = particles.WithChanges([(Particles.DensityName, full([2, particles.Count], 0.5f))]);
        var mask = new Mask
        {
            Particles = Frames(particles),
            Shape = shape,
            Invert = invert,
            SizeX = 0.75f,
            SizeY = 0.75f,
            SizeZ = 0.75f,
            Softness = 0.01f,
        };

        Tensor change = lab.Run(new ParticlesToGrid { Particles = Frames(lab.Run(mask)[0]) })[0].Density.Value - 1;

        Lab.Near(tensor([atCentre, atCorner, invert ? 1 : 0]),
            stack([change[16, 16, 16], change[25, 25, 25], change[0, 16, 16]]), 0.01f);
    }

    [Fact]
    public void Blur_spreads_the_change_over_its_neighbours_and_leaves_the_input_sharp()
    {
        using var lab = new Lab();
        Particles particles = lab.Fill(Lab.Volume(lab.Uniform(1, 2, 9, 9, 9)))[0];
        particles = particles.WithChanges([(Particles.DensityName, lab.Uniform(0, 1, 2, particles.Count))]);
        Tensor Change(float blur) =>
            lab.Run(new ParticlesToGrid { Particles = Frames(particles), Blur = blur })[0].Density.Value
            - particles.Source.Plain;
        Tensor taps = tensor([0.2f, 0.6f, 0.2f]), filter = einsum("a,b,c->abc", taps, taps, taps);

        Lab.Near((Change(0).narrow(0, 3, 3).narrow(1, 3, 3).narrow(2, 3, 3) * filter).sum(), Change(0.2f)[4, 4, 4]);
    }

    [Fact]
    public void A_grid_with_other_cells_masks_through_the_world()
    {
        using var lab = new Lab();
        Particles particles = lab.Fill(Lab.Volume(ones(4, 4, 32)))[0];
        var cells = new Box(new Int3(0, -4, -4), new Int3(4, 10, 10));
        var grid =
            new Volume(new Space(cells, UpAxis.Y, 3), cells, Placement.Regular(cells, 4), full(cells.Shape(), 3f));

        Tensor freedom = lab.Run(new Mask { Particles = Frames(particles), Grid = Frames(grid) })[0].All.Freedom!;

        Tensor x = particles.Positions[0];
        Assert.Equal(1, Lab.Scalar(freedom[x.gt(2) & x.lt(14)].min()), 1e-5);
        Assert.Equal(0, Lab.Scalar(freedom[x.gt(18)].max()), 1e-5);
    }

    [Fact]
    public void Upscaled_smoke_and_velocity_are_the_same_fields_in_the_world()
    {
        using var lab = new Lab();
        var box = new Box(default, new Int3(10));
        Tensor at = Lab.Centres(box);
        Volume fine = lab.Run(new Upscale { Volume = Frames(Lab.Volume(at[0] + 2 * at[2], at - 0.5f)), Factor = 3 })[0];
        Box inner = fine.Box.Grow(-6);
        Tensor world = Lab.Centres(inner).view(3, -1).Transformed(fine.CellsToWorld).view([3, .. inner.Shape()]);

        Assert.Equal(new Int3(30), fine.Space.Domain.Size);
        Lab.Near(world[0] + 2 * world[2], fine.Box.Recrop(fine.Plain, inner));
        Lab.Near(Lab.Centres(inner) - 0.5f, fine.Box.Recrop(fine.Velocity!, inner));
    }

    [Fact]
    public void A_liquid_split_by_attribute_merges_back_to_itself_in_grids_and_in_files()
    {
        using var lab = new Lab();
        using var folder = new ScratchFolder();
        Particles all = lab.Liquid(6);
        Particles first = lab.Run(new SelectParticles { Particles = Frames(all) })[0];
        Particles rest = lab.Run(new SelectParticles { Particles = Frames(all), From = 1, To = 2 })[0];

        Volume merged = lab.Run(new MergeVolumes { A = Frames(first.Source), B = Frames(rest.Source) })[0];
        Run(new ExportParticles { Particles = Frames(first), Second = Frames(rest), Name = "p" },
            lab.Compute.Configure(new RunOptions { OutputFolder = folder.Path }));
        ParticleFrame read = ParticleCache.Open(folder["p_0001.bgeo"], new()).Read(1);

        Lab.Near(all.Source.Plain, merged.Box.Recrop(merged.Density.Value, all.Source.Box));
        Assert.Equal(
            all.All.Liquid!.Points.Select([.. read.Ids!.Select(id => (int)id - 100)]).Positions, read.Points.Positions);
        Assert.Equal(read.Ids!.Select(id => (int)(id - 100) % 3), (int[])read.Points.Find("phase")!.Values);
        Assert.Equal(
            [.. Enumerable.Repeat(0, 72), .. Enumerable.Repeat(1, 144)], (int[])read.Points.Find("fluid")!.Values);
    }

    [Fact]
    public void A_missing_attribute_is_named_with_those_there_are()
    {
        using var lab = new Lab();

        var fault = Assert.ThrowsAny<NodeException>(
            () => lab.Run(new SelectParticles { Particles = Frames(lab.Liquid(3)), Attribute = "kind" }));

        Assert.Contains("'kind'. They have: phase, id", fault.Message);
    }

    [Fact]
    public void Exported_particles_have_their_displacement_and_colour_in_world_units()
    {
        using var lab = new Lab();
        using var folder = new ScratchFolder();
        Particles painted = lab.Run(new Paint { Particles = Frames(lab.Liquid(4)) })[0];
        Tensor Each(params float[] values) => tensor(values).view(3, 1).repeat(1, 64);
        Particles styled = painted.WithChanges(
            [(Particles.PositionName, Each(0, 1.1f, 0)), (Particles.ColourName, Each(2, 0.2f, -0.4f))]);

        Run(new ExportParticles
        {
            Particles = Frames(styled),
            Name = "p",
            Format = ParticleFormat.Ply,
            Strength = 0.5f
        },
            lab.Compute.Configure(new RunOptions { OutputFolder = folder.Path }));
        PointCloud read = ParticleCache.Open(folder["p_0001.ply"], new()).Read(1).Points;

        // The top layer is held at the liquid's own bound.
        Tensor before = tensor(painted.All.Liquid!.Points.Positions).view(64, 3).t();
        Lab.Near(minimum(before + Each(0, 0.5f, 0), before.amax([1], true)), tensor(read.Positions).view(64, 3).t());
        Lab.Near(Each(1, 0.6f, 0.3f), tensor((float[])read.Find("Cd")!.Values).view(64, 3).t(), 0.01f);
    }

    [Fact]
    public void A_blend_moves_the_target_from_one_style_to_the_other()
    {
        using var lab = new Lab();
        Image Stripes(int axis) => new((Lab.Centres(new Box(default, new Int3(96, 96, 1)))[axis] / 2).sin().abs()
            .unsqueeze(0), ones(1, 1, 96, 96));
        Network network = lab.Run(new Nodes.Networks.LoadNetwork())[0];
        float Loss(int axis, float blend) => Lab.Scalar(lab.Run(new StyleLoss
        {
            Image = Frames(Stripes(axis)),
            Style = Constant(Stripes(0)),
            OtherStyle = Constant(Stripes(1)),
            Network = Constant(network),
            Blend = blend,
        })[0].Loss.Value);

        Assert.InRange(Loss(0, 0.5f), 2 * Loss(0, 0), Loss(0, 1) / 2);
        Assert.InRange(Loss(1, 1), 0, Loss(1, 0) / 3);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void Each_part_of_the_stylization_velocity_has_only_divergence_or_only_curl(float irrotational)
    {
        using var lab = new Lab();
        Volume volume = Lab.Volume(ones(12, 12, 12));
        Tensor v = Warp.FromPotentials(volume, lab.Uniform(-1, 1, 4, 12, 12, 12), irrotational).Velocity.Value;
        float Inner(Tensor field) => Lab.Scalar(volume.Box.Recrop(field, volume.Box.Grow(-2)).abs().max());
        float divergence = Inner(Grids.Derivative(v[0], 0) + Grids.Derivative(v[1], 1) + Grids.Derivative(v[2], 2));
        float curl = Inner(Grids.Curl(v));

        Assert.InRange(irrotational == 0 ? divergence / curl : curl / divergence, 0, 1e-5);
    }

    [Fact]
    public void Alignment_leaves_alone_a_velocity_that_already_rides_with_the_flow()
    {
        using var lab = new Lab();
        Warp At(int t) => new(Lab.Volume(ones(24, 24, 24), Lab.Wind(24, 2, 0, -1)),
            Quantity.Of(Lab.Ball(24, 4, 8 + 2 * t, 12, 14 - t) * Lab.Wind(24, 1, 2, 3)));
        Warp[] frames = [.. Enumerable.Range(0, 5).Select(At)];

        var aligned = lab.Run(new AlignVelocity { Warp = Frames(frames) });

        Assert.All(frames.Zip(aligned), pair => Lab.Near(pair.First.Velocity.Value, pair.Second.Velocity.Value));
    }
}
