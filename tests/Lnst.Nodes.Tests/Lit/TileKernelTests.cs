using System.Numerics;
using Lnst.Nodes.Operators;

namespace Lnst.Nodes.Tests;

/// <summary>The operators on tiles, over seeded boxes in which some tiles are absent.</summary>
public class TileKernelTests
{
    private static readonly TensorOperators Reference = new();

    public static TheoryData<int> Seeds => [.. Enumerable.Range(1, 12)];

    [Fact]
    public void Tiles_exist_only_near_the_fluid()
    {
        using var lab = new Lab();
        var box = new Box(new Int3(-20), new Int3(64));
        Tensor density = full(box.Shape(), 1e-4f);
        (density[24, 24, 24], density[48, 48, 51]) = (1, 1);

        Tiles tiles = Tiles.Round(density, new Region(box), new Space(box, UpAxis.Y, 1));

        Assert.Equal([new(0, 0, 0), new(24, 24, 24), new(32, 24, 24)], tiles.Corners);
        Assert.Equal(1, Tiles.Round(density * 0, new Region(box), new Space(box, UpAxis.Y, 1)).Count);
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Packing_keeps_each_voxel_at_its_centre_and_unpacking_leaves_the_background(int seed)
    {
        using var lab = new Lab(seed: seed);
        Tiles tiles = AnyTiles(lab);
        Tensor centres = Lab.Centres(tiles.Region.Bounds), background = lab.Uniform(-1, 1, centres.shape);
        Tensor inside = Reference.Pack(ones(tiles.Region.Bounds.Shape()), tiles);
        float[][] cells = [.. centres.flatten(1).t().floor().Download<float>().ToArray().Chunk(3)];
        bool[] flags = [.. cells.Select(cell => tiles.SlotAt(new((int)cell[0], (int)cell[1], (int)cell[2])) >= 0)];
        Tensor present = tensor(flags).view(tiles.Region.Bounds.Shape());

        Assert.All([Reference, lab.Operators], operators =>
        {
            Lab.Near(tiles.Centres() * inside, operators.Pack(centres, tiles), 0);
            Lab.Near(where(present, centres, background), operators.Unpack(tiles.Centres(), tiles, background), 0);
        });
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void A_lattice_is_the_same_on_both_paths_and_gathering_is_its_adjoint(int seed)
    {
        using var lab = new Lab(seed: seed);
        Tiles tiles = AnyTiles(lab);
        Tensor positions = lab.Scatter(tiles.Region.Bounds, 900, margin: 9), values = lab.Uniform(-1, 1, 3, 900);
        Tensor grid = lab.Uniform(-1, 1, tiles.Shape(3)), factor = lab.Uniform(0, 2, tiles.Shape(1));
        Lattice fused = lab.Operators.Lattice(positions, tiles, 1 << seed % 4);
        Lattice plain = Reference.Lattice(positions, tiles, 1 << seed % 4);

        Lab.Near(plain.Splat(values, factor), fused.Splat(values, factor));
        Lab.Near(plain.Gather(grid, factor), fused.Gather(grid, factor));
        Lab.Near((fused.Splat(values) * grid).sum(), (fused.Gather(grid) * values).sum(), 1e-3f);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void A_particle_at_a_corner_of_tiles_keeps_its_weight_and_its_place(int spacing)
    {
        using var lab = new Lab();
        Tiles tiles = Chosen(new Box(new Int3(-8), new Int3(16)), ones([2, 2, 2], @bool));
        Tensor at = tensor([0.3f, -0.4f, 0.1f]).view(3, 1);

        Tensor weights = lab.Operators.Lattice(at, tiles, spacing).Splat(ones(1, 1)) / MathF.Pow(spacing, 3);

        Assert.Equal(1, Lab.Scalar(weights.sum()), 1e-5);
        Lab.Near(at.view(3), (weights * tiles.Centres()).flatten(1).sum(dim: 1));
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Displacing_reads_the_grid_as_libtorch_does(int seed)
    {
        using var lab = new Lab(seed: seed);
        Tiles tiles = AnyTiles(lab);
        Tensor grid = lab.Uniform(0, 1, tiles.Region.Bounds.Shape());
        Tensor moves = lab.Uniform(-3, 3, [3, .. tiles.Region.Bounds.Shape()]).requires_grad_();
        Tensor fetched = Grids.Fetch(grid, moves), slopes = autograd.grad([fetched.sum()], [moves])[0];

        Assert.All([new(chunkSize: 700), lab.Operators], (TensorOperators operators) =>
        {
            var found = operators.Displace(new(grid, tiles), operators.Pack(moves.detach(), tiles));
            Lab.Near(operators.Pack(fetched.detach(), tiles), found.Values);
            Lab.Near(operators.Pack(slopes, tiles), found.Slopes);
            Lab.Near(
                operators.Pack(grid, tiles), operators.Displace(new(grid, tiles), zeros(tiles.Shape(3))).Values, 0);
        });
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void A_sweep_is_the_same_on_both_paths_and_its_adjoints_are_right(int seed)
    {
        using var lab = new Lab(seed: seed);
        Tiles tiles = AnyTiles(lab);
        Vector3 direction = new(lab.Uniform(-1, 1, 3).Download<float>());
        Beam[] beams = seed % 3 == 0
            ? [Beam.Parallel(direction, tiles.Bounds)]
            : Beam.Diverging(tiles.Region.Bounds.Centre() + direction * (seed % 3 == 1 ? 90 : 6), tiles.Bounds);
        Tensor extinction = lab.Uniform(0, 0.7f, tiles.Shape(1)).pow(2), radiance = lab.Uniform(0, 1, tiles.Shape(2));

        Assert.All(beams, beam =>
        {
            BeamSweep fused = lab.Operators.Sweep(tiles, beam), plain = Reference.Sweep(tiles, beam);
            Tensor other = lab.Uniform(0, 1, tiles.Shape(1)), lengths = lab.Uniform(1, 2, beam.Rows, beam.Columns);
            Lab.Near(plain.Accumulate(extinction, start: 1), fused.Accumulate(extinction, start: 1));
            Lab.Near(plain.Accumulate(other, backwards: true), fused.Accumulate(other, backwards: true));
            Lab.Near((fused.Accumulate(extinction) * other).sum(), (fused.Accumulate(other, true) * extinction).sum());

            Tensor picture = fused.Composite(extinction, radiance, lengths);
            Tensor weights = lab.Uniform(-1, 1, picture.shape);
            Tensor gradient = fused.CompositeAdjoint(extinction, radiance, lengths, picture, weights);
            Lab.Near(plain.Composite(extinction, radiance, lengths), picture);
            Lab.Near(plain.CompositeAdjoint(extinction, radiance, lengths, picture, weights), gradient, 3e-4f);
            Lab.IsGradient(
                x => (fused.Composite(x.narrow(0, 0, 1), x.narrow(0, 1, 2), lengths) * weights).sum(),
                cat([extinction, radiance]), gradient, gradient.sign() * cat([extinction, radiance]) / 100);
        });
    }

    [Fact]
    public void The_kernels_give_the_same_bits_on_any_number_of_threads()
    {
        float[] Bits(int threads)
        {
            using var lab = new Lab(threads: threads);
            Tiles tiles = AnyTiles(lab);
            Beam beam = Beam.Diverging(new Vector3(90, 40, -30), tiles.Bounds)[0];
            BeamSweep sweep = lab.Operators.Sweep(tiles, beam);
            Lattice lattice = lab.Operators.Lattice(lab.Scatter(tiles.Region.Bounds, 20_000), tiles, 1);
            Tensor smoke = lattice.Splat(lab.Uniform(0, 0.1f, 1, 20_000)), light = sweep.Accumulate(smoke);
            Tensor lengths = ones(beam.Rows, beam.Columns), picture = sweep.Composite(smoke, light, lengths);
            return lattice.Gather(sweep.CompositeAdjoint(smoke, light, lengths, picture, picture)).Download<float>()
                .ToArray();
        }

        Assert.Equal(Bits(1), Bits(3));
    }

    /// <summary>Every fourth is flat.</summary>
    private static Tiles AnyTiles(Lab lab)
    {
        int Any(int low, int high) => lab.Random.Next(low, high);
        var box = new Box(
            new(Any(-30, 1000), Any(-30, 30), Any(-30, 30)),
                new(Any(9, 26), Any(9, 26), Any(0, 4) == 0 ? 1 : Any(9, 26)));
        Tensor present = lab.Uniform(0, 1, Region.TilesOf(box).Shape()).lt(0.7f);
        present[0, 0, 0] = true;
        return Chosen(box, present);
    }

    private static Tiles Chosen(Box box, Tensor present) =>
        new(new Region(box), [.. Tiles.Among(Region.TilesOf(box), present)], CPU);
}
