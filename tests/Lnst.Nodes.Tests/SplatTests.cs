using Lnst.Nodes.Operators;

namespace Lnst.Nodes.Tests;

public class SplatTests
{
    private static readonly Box Cube = new(new Int3(-3, 5, 0), new Int3(9, 9, 9));

    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 24)];

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void One_particle_leaves_the_cubic_spline(bool fused)
    {
        using var lab = new Lab(fused);
        Tensor grid = lab.Operators.Splatter(tensor([1.5f, 9.5f, 4.5f]).view(3, 1), Cube).Splat(tensor([3f]), 2);

        Assert.Equal(3 * 2 / 3f, Lab.Scalar(grid[4, 4, 4]), 1e-6);
        Assert.Equal(3 / 6f, Lab.Scalar(grid[4, 4, 5]), 1e-6);
        Assert.Equal(3 * Math.Pow(2 - Math.Sqrt(3), 3) / 6, Lab.Scalar(grid[3, 5, 3]), 1e-6);
        Assert.Equal(27, Lab.Scalar(grid.gt(1e-9).sum()));
    }

    [Theory]
    [InlineData(1, 2f)]
    [InlineData(13, 2f)]
    [InlineData(13, 3.5f)]
    public void One_particle_to_a_cell_gives_the_rest_weight(int depth, float radius)
    {
        using var lab = new Lab();
        var box = new Box(default, new Int3(13, 13, depth));
        Tensor grid = lab.Operators.Splatter(Lab.Centres(box).view(3, -1), box).Splat(null, radius);

        Assert.InRange(Lab.Scalar(grid[depth / 2, 6, 6]) / Splatter.RestWeight(radius, depth == 1), 0.995, 1.005);
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void The_kernels_agree_with_the_tensor_operations_on_any_box(int seed)
    {
        using var lab = new Lab(seed: seed);
        int Side(int most) => lab.Random.Next(4) == 0 ? lab.Random.Next(1, 4) : lab.Random.Next(4, most);
        var box = new Box(new Int3(lab.Random.Next(-9, 9), -4, 7), new Int3(Side(20), Side(60), Side(30)));
        float radius = ((float[])[0.5f, 1, 1.4f, 2, 4.2f, 2.7f])[seed % 6];
        int count = seed == 0 ? 0 : lab.Random.Next(1, 2000);
        Tensor positions = lab.Scatter(box, count, margin: 3);
        var (values, grid) = (lab.Uniform(-1, 1, count), lab.Uniform(-1, 1, box.Shape()));
        var (reference, kernels) = (new Splatter(positions, box), lab.Operators.Splatter(positions, box));

        Lab.Near(reference.Splat(values, radius), kernels.Splat(values, radius));
        Lab.Near(reference.Splat(null, radius), kernels.Splat(null, radius));
        Lab.Near(reference.Gather(grid, radius), kernels.Gather(grid, radius));
        var (factor, other) = (lab.Uniform(-1, 1, box.Shape()), lab.Uniform(-1, 1, box.Shape()));
        Lab.Near((reference.Splat(values, radius) * factor + other).relu(),
            kernels.Splat(values, radius, factor, other, rectify: true));
        Lab.Near(reference.Gather(grid * factor * other.gt(0), radius), kernels.Gather(grid, radius, factor, other));
        Assert.All([reference, kernels], each => Lab.Near(
            reference.Gather((grid + 0.3f) * factor, radius), each.Gather(grid, radius, factor, shift: tensor(0.3f))));
        Lab.Near(reference.Slope(grid, radius), kernels.Slope(grid, radius));
    }

    [Theory]
    [InlineData(true, 1f)]
    [InlineData(true, 2f)]
    [InlineData(true, 3f)]
    [InlineData(false, 2f)]
    public void The_adjoints_match_finite_differences(bool fused, float radius)
    {
        using var lab = new Lab(fused);
        var (positions, values) = (lab.Scatter(Cube, 40, margin: 1), lab.Uniform(0.5f, 1, 40));
        Tensor weights = lab.Uniform(-1, 1, Cube.Shape());
        Splatter splatter = lab.Operators.Splatter(positions, Cube);

        Lab.IsGradient(v => (splatter.Splat(v, radius) * weights).sum(),
            values, splatter.Gather(weights, radius), lab.Uniform(-1, 1, 40), 1e-3f);
        Lab.IsGradient(x => (lab.Operators.Splatter(x, Cube).Splat(values, radius) * weights).sum(),
            positions, splatter.Slope(weights, radius) * values, lab.Uniform(-0.01f, 0.01f, 3, 40));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_particle_on_a_cell_centre_has_a_finite_slope(bool fused)
    {
        using var lab = new Lab(fused);
        Tensor slope = lab.Operators.Splatter(tensor([1.5f, 9.5f, 4.5f]).view(3, 1), Cube).Slope(ones(Cube.Shape()), 2);

        Assert.InRange(Lab.Scalar(slope.abs().max()), 0, 1e-5);
    }

    [Fact]
    public void Particles_that_are_nowhere_touch_no_cell()
    {
        using var lab = new Lab();
        float[] lost = [float.NaN, float.PositiveInfinity, float.NegativeInfinity, 3e9f, -3e9f];
        Tensor positions = tensor([1.5f, 9.5f, 4.5f]).view(3, 1).repeat(1, 3 * lost.Length);
        for (int i = 0; i < 3 * lost.Length; i++)
            positions[i % 3, i] = lost[i / 3];
        Splatter splatter = lab.Operators.Splatter(positions, Cube);

        Assert.Equal(0, Lab.Scalar(splatter.Splat(null, 2).abs().sum()));
        Assert.Equal(0, Lab.Scalar(splatter.Gather(ones(Cube.Shape()), 2).abs().sum()));
    }

    [Theory]
    [InlineData(1f)]
    [InlineData(2f)]
    [InlineData(3f)]
    public void The_bits_do_not_depend_on_the_thread_count(float radius)
    {
        var box = new Box(default, new Int3(12, 70, 40));
        float[] Splat(int threads)
        {
            using var lab = new Lab(threads: threads);
            return lab.Operators.Splatter(lab.Scatter(box, 60_000, 2), box)
                .Splat(lab.Uniform(-1, 1, 60_000), radius).Download<float>().ToArray();
        }

        Assert.Equal(Splat(1), Splat(5));
    }
}
