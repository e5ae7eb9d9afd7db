using Lnst.Nodes.Operators;

namespace Lnst.Nodes.Tests;

public class SamplingTests
{
    private static readonly Box Cells = new(new Int3(-8, -8, 2), new Int3(16, 16, 9));

    [Theory]
    [InlineData(0)]
    [InlineData(0.25f)]
    [InlineData(1)]
    public void Particles_move_at_a_fraction_of_the_flows_speed(float speed)
    {
        using var lab = new Lab();
        Volume smoke = Lab.Volume(ones(12, 12, 12), Lab.Wind(12, 0, 2, 0));

        var frames =
            lab.Run(new Resimulation.SampleParticles { Volume = NodeTrial.Frames(smoke, smoke), Speed = speed });

        var (before, after) = (Heights(frames[0]), Heights(frames[1]));
        long[] kept = [.. before.Keys.Intersect(after.Keys)];
        Assert.InRange(kept.Length, before.Count / 2, before.Count);
        Assert.All(kept, id => Assert.Equal(2 * speed, after[id] - before[id], 1e-4));

        static Dictionary<long, float> Heights(Particles particles) => particles.Ids.Download<long>().ToArray()
            .Zip(particles.Positions[1].Download<float>().ToArray()).ToDictionary();
    }

    [Theory]
    [MemberData(nameof(SplatTests.Seeds), MemberType = typeof(SplatTests))]
    public void Both_paths_weigh_blocks_and_spread_their_excess_alike(int seed)
    {
        using var lab = new Lab(seed: seed);
        long[] shape = [lab.Random.Next(1, 20), lab.Random.Next(1, 20), lab.Random.Next(1, 40)];
        long[] blocks = [.. shape.Select(side => lab.Random.NextInt64(1, side + 1))];
        var (change, density) = (lab.Uniform(-2, 2, shape), lab.Uniform(-1, 2, shape));
        Tensor coarse = lab.Uniform(0, 1, blocks);
        var plain = new Operators.TensorOperators();

        Lab.Near(plain.BlockMasses(change, density, blocks), lab.Operators.BlockMasses(change, density, blocks));
        Tensor expected = change.clone();
        plain.AddExcess(expected, coarse, 0.5f, 3);
        lab.Operators.AddExcess(change, coarse, 0.5f, 3);
        Lab.Near(expected, change);
    }

    [Theory]
    [MemberData(nameof(SplatTests.Seeds), MemberType = typeof(SplatTests))]
    public void Both_paths_find_the_same_particles_in_each_cell(int seed)
    {
        using var lab = new Lab(seed: seed);
        Int3 Any(int least) => new(lab.Random.Next(least, 9), lab.Random.Next(least, 9), lab.Random.Next(least, 9));
        var box = new Box(Any(-9), Any(1));
        Tensor positions = lab.Scatter(box, seed % 5 * 300, margin: 1), density = lab.Uniform(0, 1, box.Count);

        var expected = new Operators.TensorOperators().SortIntoVoxels(positions, box, density, 0.6f);
        var (order, spare) = lab.Operators.SortIntoVoxels(positions, box, density, 0.6f);

        Assert.Equal(expected.Order.Download<long>(), order.Download<long>());
        Assert.Equal(expected.Spare.Download<bool>(), spare.Download<bool>());
        Lab.Near(box.Centres(arange(box.Count)), lab.Operators.Centres(box, arange(box.Count)), tolerance: 0);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Cubic_interpolation_reproduces_a_quadratic(bool fused)
    {
        using var lab = new Lab(fused);
        static Tensor Quadratic(Tensor p) => p[0] * p[0] - 2 * p[0] * p[1] + 3 * p[2] * p[2] + p[1];
        Tensor positions = lab.Scatter(Cells.Grow(-2), 500);

        Lab.Near(
            Quadratic(positions), lab.Operators.SampleCubic(Quadratic(Lab.Centres(Cells)), Cells, positions), 1e-5f);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Advection_turns_points_round_a_staggered_vortex(bool fused)
    {
        using var lab = new Lab(fused);
        const float Turn = 0.4f;

        // The last component grows along its own axis, which only a reader of lower faces gets right.
        Tensor at = Lab.Centres(Cells);
        Tensor velocity = stack([-at[1], at[0], (at[2] - 0.5f) / 10]);
        Tensor p = lab.Scatter(new Box(new Int3(-4, -4, 4), new Int3(8, 8, 4)), 200);
        var (sin, cos) = MathF.SinCos(Turn);
        Tensor expected = stack([p[0] * cos - p[1] * sin, p[0] * sin + p[1] * cos, p[2] * MathF.Exp(Turn / 10)]);

        Lab.Near(expected, lab.Operators.Advect(velocity, Cells, p, Turn), 2e-4f);
    }

    [Theory]
    [MemberData(nameof(SplatTests.Seeds), MemberType = typeof(SplatTests))]
    public void The_kernels_agree_with_the_tensor_operations_on_any_box(int seed)
    {
        using var lab = new Lab(seed: seed);
        int Side() => lab.Random.Next(3) == 0 ? lab.Random.Next(1, 4) : lab.Random.Next(4, 20);
        var box = new Box(new Int3(3, -7, 1), new Int3(Side(), Side(), Side()));
        Tensor positions = lab.Scatter(box, seed * 50, margin: 3);
        Tensor field = lab.Uniform(-1, 1, [3, .. box.Shape()]);
        var reference = new TensorOperators();

        Lab.Near(reference.SampleCubic(field[0], box, positions), lab.Operators.SampleCubic(field[0], box, positions));
        Lab.Near(reference.Advect(field, box, positions, 0.7f), lab.Operators.Advect(field, box, positions, 0.7f));
    }

    [Theory]
    [InlineData(true, 3)]
    [InlineData(true, long.MaxValue / 600)]
    [InlineData(false, 3)]
    public void Matching_finds_each_id_or_says_that_it_is_gone(bool fused, long spacing)
    {
        using var lab = new Lab(fused);
        long[] Ids(int from) =>
            [.. Enumerable.Range(from, 600).Select(i => i * spacing).OrderBy(_ => lab.Random.Next()).Take(400)];
        var (ids, others) = (Ids(-400), Ids(-200));

        Assert.Equal(
            ids.Select(id => (long)Array.IndexOf(others, id)),
            lab.Operators.Match(tensor(ids), tensor(others)).Download<long>().ToArray());
    }
}
