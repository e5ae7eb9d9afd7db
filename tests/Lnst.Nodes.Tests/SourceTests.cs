using System.Numerics;
using Lnst.Nodes.Loaders;
using Lnst.Nodes.Solvers;
using Lnst.Nodes.Styles;

namespace Lnst.Nodes.Tests;

public class SourceTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(7)]
    public void The_pressure_solve_leaves_no_divergence_and_no_flow_through_the_floor(int depth)
    {
        using var lab = new Lab();
        Tensor v = lab.Uniform(-1, 1, 3, depth, 12, 9);
        new PressureSolver(new Int3(9, 12, depth), CPU).Project(v);

        // The top is open, so its row is left out.
        Tensor Difference(int axis) => (v[axis].roll(-1, 2 - axis) - v[axis]).narrow(1, 0, 11);
        Assert.InRange(Lab.Scalar((Difference(0) + Difference(1) + Difference(2)).abs().max()), 0, 1e-4);
        Assert.Equal(0, Lab.Scalar(v[1].select(1, 0).abs().max()), 1e-6);
        Assert.InRange(Lab.Scalar(v.std()), 0.28, 0.48);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Simulated_smoke_rises_and_its_velocity_carries_it_to_the_next_frame(bool flat)
    {
        using var lab = new Lab();
        var frames = lab.Run(new SmokeSimulation { Resolution = 48, Flat = flat, Preroll = 30, Length = 12 });
        static float Height(Volume v) => Lab.Scalar((Lab.Centres(v.Box)[1] * v.Plain).sum() / v.Plain.sum());
        var (last, before) = (frames[^1], frames[^2]);
        Tensor carried = Warp.Advect(before.Plain.unsqueeze(0), before, last, 1, lab.Operators)[0];
        Tensor aboveEmitter = Lab.Centres(last.Box)[1].gt(10);
        float Error(Tensor guess) => Lab.Scalar(((guess - last.Plain) * aboveEmitter).norm());

        Assert.InRange(Height(last) - Height(frames[0]), 2, 3);
        Assert.InRange(Error(carried), 0, Error(before.Box.Recrop(before.Plain, last.Box)) / 10);
    }

    [Fact]
    public void Velocity_spreads_from_where_it_is_known_a_layer_at_a_time()
    {
        float[] velocity = new float[3 * 12];
        bool[] known = new bool[12];
        (known[0], velocity[0], velocity[24]) = (true, 2, -1);
        (known[2], velocity[2]) = (true, 4);

        SmokeTensors.Extrapolate(velocity, known, new Int3(1, 12, 1));

        Assert.Equal([2, 3, 4, 4, 4, 4, 4, 0, 0, 0, 0, 0], velocity[..12]);
        Assert.Equal(-0.5f, velocity[25]);
    }

    [Theory]
    [InlineData(0.003f, 1)]
    [InlineData(1.7f, 0.97f)]
    [InlineData(40, 1)]
    public void The_velocity_scale_is_found_from_two_frames(float scale, float fade)
    {
        using var lab = new Lab();
        var box = new Box(default, new Int3(32));
        SmokeFrame At(float time, float gain) => new()
        {
            Box = box,
            Placement = Placement.Regular(box, 1),
            Density = (Lab.Ball(32, 8, 14 + 2 * time, 14 + time, 16) * gain).Download<float>().ToArray(),
            Velocity = (Lab.Wind(32, 2, 1, 0) / scale).Download<float>().ToArray(),
        };

        Assert.InRange(CacheProbe.Fit(At(0, 1), At(1, fade), lab.Operators, CPU)!.Value / scale, 0.95, 1.05);
    }

    [Theory]
    [InlineData(32)]
    [InlineData(64)]
    public void Motion_is_estimated_from_density_alone(int side)
    {
        using var lab = new Lab();
        float k = side / 32f;
        Tensor first = Lab.Ball(side, 8 * k, 14 * k, 15 * k, 16 * k);

        Tensor flow = OpticalFlow.Between(first, Lab.Ball(side, 8 * k, 16 * k, 14 * k, 16 * k));

        Lab.Near(tensor([2 * k, -k, 0]), (flow * first).sum([1, 2, 3]) / first.sum(), 0.15f);
    }

    [Fact]
    public void A_blender_cache_needs_nothing_typed()
    {
        using var lab = new Lab();
        var frames = lab.Run(new LoadSimulation { Path = Repository.Corpus("blender-smoke-retimed") });
        Tensor stored = SmokeCache.Open(Repository.Corpus("blender-smoke-retimed"), new()).Read(35).VelocityOn(CPU)!;

        Assert.Equal(UpAxis.Z, frames[0].Space.Up);
        Lab.Near(stored * (2.5f * 1.5f / 30), frames[0].Velocity!, 2e-3f);
    }

    [Fact]
    public void A_style_is_scaled_turned_anticlockwise_and_masked_by_its_alpha()
    {
        using var lab = new Lab();
        using var folder = new ScratchFolder();

        // Twice as wide as tall: red and opaque on the right, transparent on the left.
        float[] rgba =
            [.. Enumerable.Range(0, 40 * 20).SelectMany(i => i % 40 < 20 ? new float[] { 0, 1, 0, 0 } : [1, 0, 0, 1])];
        new Picture(40, 20, rgba).WritePng(folder["style.png"]);
        Image turned = lab.Run(new StyleImage { Path = folder["style.png"], Scale = 0.2f, Rotation = 90 })[0];
        Image tiled = lab.Run(new StyleImage { Path = folder["style.png"], Scale = 0.2f, Tiles = 2 })[0];

        Assert.Equal([1, 3, 120, 60], turned.Pixels.Value.shape);
        Lab.Near(tensor([1f, 0]), turned.Mask[0, 0, .., 30].index_select(0, tensor([20L, 100])));
        Lab.Near(tensor([1f, 0, 0]), turned.MeanColour(3), 0.03f);
        Lab.Near(tensor([0f, 1, 0, 1]), tiled.Mask[0, 0, 10].index_select(0, tensor([15L, 45, 75, 105])));
    }

    [Fact]
    public void Every_motif_spans_dark_to_light_and_differs_from_the_rest()
    {
        using var lab = new Lab();
        Tensor[] pictures = [.. Enum.GetValues<Motif>()
            .Select(motif => lab.Run(new Pattern { Motif = motif })[0].Pixels.Value.view(-1))];

        Assert.All(pictures, picture => Assert.InRange(Lab.Scalar(picture.std()), 0.15, 0.45));
        Assert.InRange(Lab.Scalar((stack(pictures).corrcoef() - eye(4)).abs().max()), 0, 0.1);
    }

    [Theory]
    [InlineData(false, 0.05f)]
    [InlineData(true, 30f)]
    public void A_liquids_spacing_and_bounds_are_found_despite_a_stray(bool flat, float spacing)
    {
        using var lab = new Lab();
        float[] block = [.. lab.Liquid(flat ? 50 : 16, flat).All.Liquid!.Points.Positions.Select(x => x * spacing)];
        var points = new PointCloud([.. block, 0, -1e6f, 0], []);

        var (low, high) = LiquidProbe.Bounds(points);

        Assert.InRange(LiquidProbe.Spacing(points, flat) / spacing, 0.92, 1.08);
        Assert.InRange((high - low).Y / spacing / (flat ? 50 : 16), 0.9, 1.1);
    }

    [Theory]
    [InlineData(UpAxis.Y, null)]
    [InlineData(UpAxis.Y, 2)]
    [InlineData(UpAxis.Z, 1)]
    [InlineData(UpAxis.Z, 0)]
    [InlineData(UpAxis.Y, 0)]
    public void A_liquid_at_rest_has_density_one_and_its_cells_map_back_to_the_world(UpAxis up, int? flatAxis)
    {
        using var lab = new Lab();
        var size = new Int3(flatAxis == 0 ? 1 : 12, flatAxis == 1 ? 1 : 12, flatAxis == 2 ? 1 : 12);
        Tensor world = Lab.Centres(new Box(new Int3(-5, 3, 40), size)).view(3, -1) * 0.1f;
        var points = new PointCloud(world.t().Download<float>().ToArray(), []);
        var (low, high) = LiquidProbe.Bounds(points);

        Particles particles =
            new LiquidGrid(low, high, 0.1f, 1.1f, up, flatAxis)
                .Fill(points, new long[points.Count], lab.Operators, CPU);

        Lab.Near(world, particles.Positions.Transformed(particles.Source.CellsToWorld));
        Assert.InRange(Lab.Scalar(particles.Source.Plain.max()), 0.98, 1.03);
        Assert.Equal(flatAxis is not null, particles.Source.Space.IsFlat);
        Vector3 upward = Vector3.TransformNormal(Vector3.UnitY, particles.Source.CellsToWorld);
        Assert.Equal(up == UpAxis.Z ? Vector3.UnitZ : Vector3.UnitY, Vector3.Normalize(upward));
    }
}
