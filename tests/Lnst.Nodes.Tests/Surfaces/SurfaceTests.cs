using System.Numerics;
using Lnst.Benchmarks;
using Lnst.Nodes.Rendering;
using Lnst.Nodes.Surfaces;
using static Lnst.Graph.NodeTrial;
using static Lnst.Nodes.Tests.Studio;

namespace Lnst.Nodes.Tests;

public class SurfaceTests
{
    private static readonly Vector3 Drop = new(6, 20, 6);

    [Theory]
    [InlineData(true, LightKind.Sun, false)]
    [InlineData(true, LightKind.Spot, false)]
    [InlineData(true, LightKind.Sun, true)]
    [InlineData(false, LightKind.Point, false)]
    [InlineData(false, LightKind.Sun, true)]
    public void The_gradient_from_the_particles_to_lit_pixels_and_the_volume_is_right(
        bool fused, LightKind kind, bool turned)
    {
        using var lab = new Lab(fused);
        Particles particles = turned ? Fill(lab, Block(8, 1, 8), flatAxis: 1) : Fill(lab, Block(8, 5, 8));
        var lamp = new Light(kind, new(6, 14, 7), -Vector3.UnitY, new Vector3(300, 200, 100)) { OuterAngle = 60 };
        Scene scene =
            Scene(new(12, 24, 20), new(4), kind == LightKind.Sun ? [Sun(-1, -1, -0.5f, 3)] : [lamp, Sun(1, 0, 0, 2)]);
        Volume surface = Surface(lab, particles);
        Image image = lab.Render(surface, scene, new Lambert(0.7f, 0.1f));
        Quantity moves = particles.Changes[Particles.PositionName];

        GradientTests.Check(lab, GradientTests.Probe(lab, image).Loss, moves, -1, 1);
        GradientTests.Check(lab, lab.Run(new VolumeLoss { Volume = Frames(surface) })[0].Loss, moves, -2, 2);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(30)]
    [InlineData(60)]
    public void A_level_pool_is_as_bright_as_lamberts_law_says_with_its_bounce(float degrees)
    {
        using var lab = new Lab();
        var (sine, cosine) = float.SinCosPi(degrees / 180);
        Scene scene = Scene(new(8, 40, 20), new(8, 5, 8), Sun(sine, -cosine, 0, MathF.PI));

        Image image = lab.Render(Surface(lab, Fill(lab, Block(16, 5, 16))), scene, new Lambert(0.5f, 0.2f));

        Assert.Equal(1, Middle(image.Linear()) / (0.5 * (cosine + 0.2 + Lambert.Bounce * 0.5)), 0.1);
    }

    [Fact]
    public void A_pool_under_a_roof_is_in_its_shadow()
    {
        using var lab = new Lab();
        Scene scene = Scene(new(8, 14, 40), new(8, 4, 8), Sun(0, -1, 0, 3));
        float Brightness(IEnumerable<Vector3> points) =>
            Middle(lab.Render(Surface(lab, Fill(lab, points)), scene, new Lambert(0.5f, 0)).Linear());

        Vector3[] pool = Block(16, 4, 16);

        Assert.InRange(Brightness([.. pool, .. pool.Select(p => p + 14 * Vector3.UnitY)]) / Brightness(pool), 0, 0.15);
    }

    [Theory]
    [InlineData(null)]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    public void The_mesh_faces_outwards_and_lies_round_the_particles_with_their_velocity(int? flatAxis)
    {
        using var lab = new Lab();
        Vector3 corner = new(100, -50, 7), velocity = new(1, -2, 3);
        int Side(int axis) => axis == flatAxis ? 1 : 8 + axis;
        Vector3[] points = [.. Block(Side(0), Side(1), Side(2)).Select(point => point + corner)];

        TriangleMesh mesh = Meshed(lab, Fill(lab, points, flatAxis, velocity));

        Assert.Equal(1, Shells.CountClosed(mesh.Triangles));
        Assert.InRange(mesh.Enclosed(), points.Length, 4 * points.Length);
        Vector3[] margins =
            [points.Aggregate(Vector3.Min) - mesh.Bounds().Low, mesh.Bounds().High - points.Aggregate(Vector3.Max)];
        Assert.All(margins.SelectMany(v => new[] { v.X, v.Y, v.Z }), margin => Assert.InRange(margin, 0.8, 2));
        Assert.All(Shells.Points(mesh.Velocities), found => Assert.InRange((found - velocity).Length(), 0, 1e-3));
    }

    [Fact]
    public void Without_velocities_the_motion_between_frames_is_taken()
    {
        using var lab = new Lab();
        Particles[] frames =
            [.. Enumerable.Range(0, 3).Select(i => Fill(lab, Block(4, 4, 4).Select(p => p + i * Vector3.UnitX / 2)))];

        IReadOnlyList<Mesh> meshes = lab.Run(new MakeMesh
        {
            Volume = Frames([.. frames.Select(frame => Surface(lab, frame))]),
            Particles = Frames(frames),
            FrameRate = 30,
        });

        Assert.All(meshes.SelectMany(mesh => Shells.Points(mesh.Triangles.Velocities)),
            found => Assert.InRange((found - 15 * Vector3.UnitX).Length(), 0, 1e-2));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void Random_moves_keep_the_volume_the_spray_and_a_sloping_floor_and_shed_no_speck(int seed)
    {
        using var lab = new Lab(seed: seed);
        Particles rest = Fill(lab, [.. Block(16, 12, 12).Where(point => point.Y > point.X / 2), Drop]);

        TriangleMesh plain = Meshed(lab, rest);
        TriangleMesh styled =
            Meshed(lab, rest.WithChanges([(Particles.PositionName, lab.Uniform(-4, 4, 3, rest.Count))]));

        static float Lowest(TriangleMesh mesh) => Shells.Points(mesh.Positions).Min(point => point.Y - point.X / 2);
        static Vector3[] Spray(TriangleMesh mesh) => [.. Shells.Points(mesh.Positions).Where(point => point.Y > 18)];
        Assert.NotEqual(plain.Positions, styled.Positions);
        Assert.Equal(2, Shells.CountClosed(styled.Triangles));
        Assert.Equal(1, styled.Enclosed() / plain.Enclosed(), 0.02);
        Assert.InRange(Lowest(styled), Lowest(plain) - 1e-4, 10);
        Assert.True(Vector3.GreaterThanOrEqualAll(styled.Bounds().Low, plain.Bounds().Low));
        Assert.True(Vector3.LessThanOrEqualAll(styled.Bounds().High with { Y = 0 }, plain.Bounds().High));
        Assert.NotEmpty(Spray(styled));
        Assert.All(Spray(styled), point => Assert.InRange(Vector3.Distance(point, Drop), 0.8, 2));
    }

    [Fact]
    public void Tidying_removes_a_speck_and_a_bubble_and_puts_back_a_drop()
    {
        using var lab = new Lab();
        Volume surface = Surface(lab, Fill(lab, [.. Block(12, 8, 12), Drop]));
        Tensor field = surface.Plain.clone();
        field.narrow(1, 18, field.shape[1] - 18).zero_();
        field[8, 6, 8].fill_(0);
        field[8, 15, 8].fill_(1);

        Volume tidy = lab.Run(new TidySurface { Volume = Frames(surface.WithDensity(Quantity.Of(field))) })[0];

        static Tensor Inside(Tensor values) => values.gt(ColourField.Level).to(float32);
        Lab.Near(Inside(surface.Plain), Inside(tidy.Density.Value), 0);
    }

    [Fact]
    public void Smoke_and_unprepared_particles_are_refused()
    {
        using var lab = new Lab();
        Volume smoke = Lab.Volume(ones(4, 4, 4));
        static void Refused(string text, Action run) =>
            Assert.Contains(text, Assert.Throws<NodeException>(run).Message);

        Refused("Only a liquid", () => lab.Run(new PrepareSurface { Particles = Frames(lab.Fill(smoke)[0]) }));
        Refused("Prepare Surface", () => Surface(lab, lab.Liquid(3)));
        Refused("Liquid Surface", () => lab.Run(new TidySurface { Volume = Frames(smoke) }));
    }

    [Fact]
    public void A_viewer_draws_the_particles_and_the_mesh_as_a_lit_surface()
    {
        using var lab = new Lab();
        Particles particles = Fill(lab, Block(12, 12, 12));
        Mesh mesh =
            lab.Run(new MakeMesh { Volume = Frames(Surface(lab, particles)), Particles = Frames(particles) })[0];

        Picture picture = Snapshot.Draw(particles, lab.Compute, 45, 0, 48)!;

        float At(int x) => picture.Rgba[4 * (picture.Height / 2 * picture.Width + picture.Width / 2 + x)];
        Assert.InRange(At(10) / At(-10), 1.85, 2.3);
        Assert.Equal(picture.Rgba, Snapshot.Draw(mesh, lab.Compute, 45, 0, 48)!.Rgba);
    }

    [Fact]
    public void A_surface_that_was_moved_away_from_its_particles_is_not_meshed()
    {
        using var lab = new Lab();
        Particles particles = Fill(lab, Block(4, 4, 4));
        Volume moved = lab.Run(new Direction.TransformVolume { Volume = Frames(Surface(lab, particles)), X = 3 })[0];

        Exception error = Assert.ThrowsAny<Exception>(() =>
            lab.Run(new MakeMesh { Volume = Frames(moved), Particles = Frames(particles) }));

        Assert.Contains("before Transform", error.Message);
    }

    [Fact]
    public void The_graph_passes_an_empty_frame_and_a_handful_of_particles()
    {
        using var folder = new ScratchFolder();
        Vector3[][] frames = [[], [new(1, 2, 3), new(5, 3, 1), new(2, 9, 7)], [], Block(10, 5, 10)];
        foreach (var (index, points) in frames.Index())
            ParticleWriter.Write(folder[$"in/p.{index + 1}.bgeo"], Cloud(points), ParticleFormat.Bgeo);

        Small.Run(Experiment.Of("surface")).Set($"input={folder["in"]}", "export.format=obj")
            .Run(Small.Cpu, folder["out"]);

        int Pieces(int frame) => Shells.CountClosed(File.ReadLines(folder[$"out/meshes/liquid_000{frame}.obj"])
            .Where(line => line[0] == 'f').SelectMany(line => line.Split(' ')[1..])
            .Select(corner => int.Parse(corner.Split('/')[0], System.Globalization.CultureInfo.InvariantCulture)));
        Assert.Equal([0, 3, 0, 1], Enumerable.Range(1, 4).Select(Pieces));
    }

    internal static Vector3[] Block(int x, int y, int z) =>
        [.. Enumerable.Range(0, x * y * z).Select(i => new Vector3(i % x, i / x % y, i / x / y) + new Vector3(0.5f))];

    private static PointCloud Cloud(IEnumerable<Vector3> points) =>
        new([.. points.SelectMany(point => new[] { point.X, point.Y, point.Z })], []);

    /// <summary>Particles one unit apart, so that the usual radius is 2 and a voxel is one unit wide.</summary>
    internal static Particles Fill(Lab lab, IEnumerable<Vector3> points, int? flatAxis = null, Vector3? velocity = null)
    {
        var grid = new LiquidGrid(
            points.Aggregate(Vector3.Min), points.Aggregate(Vector3.Max), 1, 1.1f, UpAxis.Y, flatAxis);
        Particles particles = grid.Fill(Cloud(points), [.. points.Select((_, i) => (long)i)], lab.Operators, CPU,
            velocity: velocity is { } each ? Cloud(points.Select(_ => each)).Positions : null);
        return lab.Run(new PrepareSurface { Particles = Frames(particles) })[0];
    }

    internal static Volume Surface(Lab lab, Particles particles) =>
        lab.Run(new LiquidSurface { Particles = Frames(particles) })[0];

    private static TriangleMesh Meshed(Lab lab, Particles particles)
    {
        Volume tidy = lab.Run(new TidySurface { Volume = Frames(Surface(lab, particles)) })[0];
        return lab.Run(new MakeMesh { Volume = Frames(tidy), Particles = Frames(particles) })[0].Triangles;
    }
}
