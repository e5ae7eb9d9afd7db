using System.Numerics;
using Lnst.Nodes.Operators;
using Lnst.Nodes.Operators.Fused;

namespace Lnst.Nodes.Tests;

/// <summary>Over several blocks, each operator must give what it gives over the dense box.</summary>
public class RegionOperatorTests
{
    private static readonly FusedOperators Fused = new();

    public static TheoryData<int, bool> Cases =>
        new() { { 1, true }, { 2, true }, { 3, true }, { 4, false }, { 6, false } };

    [Theory]
    [MemberData(nameof(Cases))]
    public void Splatting_and_its_adjoints_cross_the_borders_of_blocks(int seed, bool fused)
    {
        using var lab = new Lab(fused, seed);
        Region region = Trail.Region(lab, flat: seed % 3 == 0);
        Tensor positions = Trail.Points(lab, region, 3000), values = lab.Uniform(-1, 1, 3000);
        Tensor grid = lab.Uniform(-1, 1, region.Shape()), factor = lab.Uniform(0, 2, region.Shape());
        Splatter sparse = lab.Operators.Splatter(positions, region), dense = Fused.Splatter(positions, region.Bounds);
        var (whole, factors) = (region.Dense(grid), region.Dense(factor));

        Assert.All<float>(fused ? (float[])[1, 2, 3.5f] : [1], radius =>
        {
            Lab.Near(
                region.Sparse(dense.Splat(values, radius, factors, whole, rectify: true)),
                sparse.Splat(values, radius, factor, grid, rectify: true), 1e-3f);
            Lab.Near(
                dense.Gather(whole, radius, factors, whole, tensor(0.5f)),
                sparse.Gather(grid, radius, factor, grid, tensor(0.5f)), 1e-3f);
            Lab.Near(dense.Slope(whole, radius), sparse.Slope(grid, radius), 1e-3f);
        });
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void Sampling_and_counting_particles_cross_them(int seed, bool fused)
    {
        using var lab = new Lab(fused, seed);
        Region region = Trail.Region(lab, flat: seed % 3 == 0);
        Tensor inside = Trail.Points(lab, region, 3000), grid = lab.Uniform(0, 1, region.Shape());
        Tensor positions = cat([inside, inside, inside, lab.Scatter(region.Bounds, 500, margin: 5)], 1);
        Tensor whole = region.Dense(grid);

        Lab.Near(
            Fused.SampleCubic(whole, region.Bounds, inside), lab.Operators.SampleCubic(grid, region, inside), 1e-3f);
        static long[] Sorted((Tensor Order, Tensor Spare) found) =>
            [.. (found.Order * 2 + found.Spare).Download<long>().ToArray().Order()];
        Assert.Equal(
            Sorted(Fused.SortIntoVoxels(positions, region.Bounds, whole.view(-1), 0.3f)),
            Sorted(lab.Operators.SortIntoVoxels(positions, region, grid.view(-1), 0.3f)));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Advection_crosses_them_and_a_fast_particle_keeps_its_speed_beyond_them(bool fused)
    {
        using var lab = new Lab(fused);
        Volume smoke = Trail.Smoke(lab);
        Tensor positions = lab.Operators.Centres(smoke.Region, smoke.Stored.Plain.view(-1).nonzero().view(-1));
        Tensor gale = tensor([20f, -15, 0]).view(3, 1, 1, 1).expand([3, .. smoke.Region.Shape()]).contiguous();

        Lab.Near(
            Fused.Advect(smoke.Velocity!, smoke.Box, positions, 1.5f) - positions,
            lab.Operators.Advect(smoke.Stored.Velocity!, smoke.Region, positions, 1.5f) - positions, 1e-3f);
        Lab.Near(positions + tensor([20f, -15, 0]).view(3, 1), lab.Operators.Advect(gale, smoke.Region, positions, 1),
            1e-6f);
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void Tiles_are_packed_displaced_and_reached_by_particles_across_them(int seed, bool fused)
    {
        using var lab = new Lab(fused, seed);
        Region region = Trail.Region(lab, flat: seed % 3 == 0), box = new(region.Bounds);
        Tensor grid = lab.Uniform(0, 1, region.Shape()), whole = region.Dense(grid);
        Tiles tiles = Tiles.Round(grid * grid.gt(0.9995f), region, new Space(region.Bounds, UpAxis.Y, 1));
        var same = new Tiles(box, tiles.Corners, CPU);
        Tensor packed = lab.Uniform(0, 1, tiles.Shape(1)), positions = Trail.Points(lab, region, 3000);

        Lab.Near(Fused.Pack(whole, same), lab.Operators.Pack(grid, tiles), 0);
        Lab.Near(Fused.Unpack(packed, same, whole), region.Dense(lab.Operators.Unpack(packed, tiles, grid)), 0);
        Lab.Near(
            Fused.Lattice(positions, same, 2).Gather(packed),
                lab.Operators.Lattice(positions, tiles, 2).Gather(packed));
        var source = new TileWindows(grid, tiles);
        Assert.All([2, 19], reach =>
        {
            Tensor moves = lab.Uniform(-reach, reach, tiles.Shape(3));
            Lab.Near(
                Fused.Displace(new(whole, same), moves).Values, lab.Operators.Displace(source, moves).Values, 1e-3f);
        });
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void Bundles_of_rays_give_what_the_whole_beam_does(int seed, bool fused)
    {
        using var lab = new Lab(fused, seed);
        Int3[] corners = [.. Enumerable.Range(0, 100)
            .SelectMany(i => (Int3[])[new(8 * i, 8 * i, 8 * (i / 9)), new(8 * i + 8, 8 * i, 0)])];
        var tiles = new Tiles(new Region(new Box(default, new Int3(900))), corners, CPU);
        var direction = new Vector3(lab.Uniform(-0.4f, 0.4f, 2).Download<float>()[0], 0.2f, seed % 4 < 2 ? 1 : -1);
        Beam beam = seed % 2 == 0
            ? Beam.Parallel(direction, tiles.Bounds)
            : Assert.Single(Beam.Diverging(tiles.Bounds.Centre() - direction * 1500, tiles.Bounds));
        Tensor smoke = lab.Uniform(0, 0.2f, tiles.Shape(1)), light = lab.Uniform(0, 1, tiles.Shape(2));
        Tensor columns = lab.Uniform(0, beam.Columns - 1, 1, 300, 300);
        Tensor rows = lab.Uniform(0, beam.Rows - 1, 1, 300, 300);
        Tensor weights = lab.Uniform(0, 1, 1, 3, 300, 300);
        (Tensor Pixels, Tensor Gradient) Seen(BeamSweep sweep)
        {
            Tensor lengths = sweep.Steps().square().sum(dim: 0).sqrt();
            Tensor picture = sweep.Composite(smoke, light, lengths);
            var (pixels, pullback) = new Arguments([picture], [true]).Autograd(x =>
                nn.functional.grid_sample(x[0].unsqueeze(0), sweep.Locate(columns, rows), align_corners: false));
            return (pixels, sweep.CompositeAdjoint(smoke, light, lengths, picture, pullback(weights)[0]!));
        }

        BeamSweep whole = Fused.Sweep(tiles, beam);
        BeamSweep shadows = Assert.IsType<BundledSweep>(BundledSweep.Of(tiles, beam, forPicture: false, lab.Operators));
        Lab.Near(whole.Accumulate(smoke, start: 1), shadows.Accumulate(smoke, start: 1), 1e-3f);
        Lab.Near(whole.Accumulate(smoke, backwards: true), shadows.Accumulate(smoke, backwards: true), 1e-3f);
        var expected = Seen(whole);
        var found = Seen(Assert.IsType<BundledSweep>(BundledSweep.Of(tiles, beam, forPicture: true, lab.Operators)));
        Lab.Near(expected.Pixels, found.Pixels, 1e-3f);
        Lab.Near(expected.Gradient, found.Gradient, 1e-3f);
    }
}
