using System.Numerics;
using Lnst.Nodes.Surfaces;

namespace Lnst.Nodes.Tests;

public class MesherTests
{
    [Theory]
    [InlineData(1, 0.35f)]
    [InlineData(2, 0.45f)]
    [InlineData(3, 0.6f)]
    [InlineData(4, 1f)]
    [InlineData(5, 3f)]
    public void Noise_gives_a_closed_manifold_mesh_with_a_shell_for_each_body_of_liquid_or_air(int seed, float most)
    {
        using var lab = new Lab(seed: seed);
        var box = new Box(new(-3, 5, 0), new(17, 14, 11));
        Tensor field = lab.Uniform(0, most, box.Shape());

        var cubes = new MarchingCubes(field, box, ColourField.Level);
        var regions = new ConnectedComponents(box.Recrop(field, box.Grow(1)).Download<float>(), box.Grow(1).Size);

        int bodies = regions.Overlay(regions).DistinctBy(piece => piece.Own).Count();
        Assert.InRange(bodies, 2, int.MaxValue);
        Assert.Equal(bodies - 1, Shells.CountClosed(cubes.Triangles));
        Assert.Equal(cubes.Vertices.Count, cubes.Vertices.Distinct().Count());
        Assert.InRange(cubes.Volume(), 1e-3, box.Grow(1).Count);
    }

    [Fact]
    public void A_ball_has_its_radius_and_its_volume()
    {
        using var lab = new Lab();
        var box = new Box(new(100, -12, 0), new(24, 24, 24));
        Tensor distance = (Lab.Centres(box) - box.Centre().Column(CPU).view(3, 1, 1, 1)).square().sum(dim: 0).sqrt();

        var cubes = new MarchingCubes(10 - distance, box, level: 1);

        Assert.All(cubes.Vertices, vertex => Assert.Equal(9, Vector3.Distance(vertex, box.Centre()), 0.02));
        Assert.Equal(1, cubes.Volume() / (4 * Math.PI / 3 * 729), 0.01);
    }
}
