using System.Numerics;
using Lnst.Nodes.Solvers.Liquids;

namespace Lnst.Nodes.Tests;

public sealed class LiquidSolverTests
{
    private const float Gravity = 1e-3f;

    [Theory]
    [InlineData(0f)]
    [InlineData(0.5f)]
    public void A_drop_falls_by_half_g_t_squared(float depth)
    {
        var centre = new Vector3(0.5f, 0.8f, depth / 2);
        LiquidSolver solver = Tank(depth, p => Vector3.Distance(p, centre) < 0.12f, resolution: 40);
        Vector3 start = Centroid(solver);
        Advance(solver, 30);
        Vector3 moved = Centroid(solver) - start;
        Assert.InRange(-moved.Y / (Gravity * 30 * 30 / 2), 0.98f, 1.02f);
        Assert.InRange(MathF.Abs(moved.X) + MathF.Abs(moved.Z), 0, solver.Spacing / 4);
    }

    [Theory]
    [InlineData(0f)]
    [InlineData(0.25f)]
    public void A_broken_dam_settles_at_the_level_that_its_volume_gives(float depth)
    {
        LiquidSolver solver = Tank(depth, p => p.X < 0.5f && p.Y < 0.5f, resolution: 32);
        Advance(solver, 500);
        Assert.InRange(2 * Centroid(solver).Y / 0.25f, 0.97f, 1.04f);
    }

    [Fact]
    public void A_broken_dam_moves_and_never_has_more_energy_than_at_the_start()
    {
        LiquidSolver solver = Tank(0, p => p.X < 0.5f && p.Y < 0.5f, resolution: 64);
        float start = Gravity * Centroid(solver).Y;
        float mostKinetic = 0;
        for (int frame = 0; frame < 150; frame++)
        {
            Vector3[] before = Points(solver);
            solver.Step();
            float kinetic = Points(solver).Zip(before, Vector3.DistanceSquared).Average() / 2;
            float potential = Gravity * (Centroid(solver).Y + before.Average(p => p.Y)) / 2;
            Assert.InRange((kinetic + potential) / start, 0, 1.01f);
            mostKinetic = MathF.Max(mostKinetic, kinetic);
        }

        Assert.InRange(mostKinetic / start, 0.25f, 0.5f);
    }

    [Theory]
    [InlineData(LiquidScene.DamBreak, 63, true)]
    [InlineData(LiquidScene.DoubleDam, 64, true)]
    [InlineData(LiquidScene.DoubleDam, 25, false)]
    [InlineData(LiquidScene.Sheet, 32, false)]
    [InlineData(LiquidScene.Sheet, 48, true)]
    internal void Particles_stay_in_the_tank_and_a_spacing_apart(LiquidScene scene, int resolution, bool flat)
    {
        var solver = new LiquidSolver(scene, resolution, flat, seed: 1);
        Advance(solver, 50);
        Vector3[] points = Points(solver);
        Assert.Equal(flat, solver.Tank.Z == 0);
        Assert.All(points, p => Assert.Equal(p, Vector3.Clamp(p, Vector3.Zero, solver.Tank)));
        float[] gaps = [.. points.Where((_, i) => i % 5 == 0)
            .Select(p => points.Where(q => q != p).Min(q => Vector3.Distance(p, q)) / solver.Spacing).Order()];
        Assert.InRange(gaps[gaps.Length / 50], 0.75f, 1);
        Assert.InRange(gaps[gaps.Length * 9 / 10], 0.9f, 1.15f);
        Assert.Equal(scene == LiquidScene.DoubleDam ? [0, 1] : [0], solver.Phases.Distinct().Order());
    }

    [Fact]
    public void The_seed_alone_decides_the_result()
    {
        static float[] Result(int seed) => Advance(new LiquidSolver(LiquidScene.DoubleDam, 32, true, seed), 20);
        Assert.Equal(Result(1), Result(1));
        Assert.NotEqual(Result(1), Result(2));
    }

    private static LiquidSolver Tank(float depth, Func<Vector3, bool> filled, int resolution) => new(
        new LiquidSetup(new Vector3(1, 1, depth), p => filled(p) ? 0 : null, (_, _, _) => -Gravity * Vector3.UnitY),
        resolution,
        seed: 1);

    private static float[] Advance(LiquidSolver solver, int frames)
    {
        for (int frame = 0; frame < frames; frame++)
            solver.Step();
        return solver.Positions;
    }

    private static Vector3[] Points(LiquidSolver solver) => [.. solver.Positions.Chunk(3).Select(p => new Vector3(p))];

    private static Vector3 Centroid(LiquidSolver solver) =>
        Points(solver).Aggregate(Vector3.Add) / solver.Phases.Length;
}
