namespace Lnst.Formats.Tests;

public class NarrowBandTests
{
    private const int Band = 3;

    private static readonly Box Domain = new(default, new Int3(24, 20, 30));

    private static readonly Int3[] Tank = [..
        from z in Enumerable.Range(1, Domain.Size.Z - 2)
        from y in Enumerable.Range(1, Domain.Size.Y - 2)
        from x in Enumerable.Range(1, Domain.Size.X - 2)
        select new Int3(x, y, z)];

    [Theory]
    [InlineData(1e-5f)]
    [InlineData(20)]
    public void The_depths_of_a_pool_are_found_and_its_air_and_obstacle_are_not(float speed) =>
        Assert.All(Enumerable.Range(0, 10), seed =>
        {
            var random = new Random(seed);
            var (level, tilt) = (random.Next(9, 15), random.NextSingle() * 0.3f);
            var pillar = new Box(new(random.Next(6, 12), random.Next(6, 10), 0), new(4, 4, Domain.Size.Z));
            float Depth(Int3 at) => level + tilt * at.X - at.Z;
            bool IsDeep(Int3 at) => Depth(at) > Band && !pillar.Grow(Band).Contains(at);
            IEnumerable<Int3> band = Tank.Where(at => Depth(at) > 0 && !IsDeep(at) && !pillar.Contains(at));

            // A stagnation flow has no divergence. It goes on for four voxels into the air, and stops in the pillar.
            Voxels velocity = Flow(at => Depth(at) <= -4 || pillar.Grow(-1).Contains(at)
                ? default
                : new Double3(at.X + 1, 3, -at.Z) * speed);

            List<Int3> deep = NarrowBand.DeepVoxels(velocity, band);

            Assert.All(deep, at => Assert.True(Depth(at) > Band - 1.5f && !pillar.Grow(Band - 1).Contains(at)));
            Assert.Subset(deep.ToHashSet(), Tank.Where(IsDeep).Where(Domain.Grow(-2).Contains).ToHashSet());
            Assert.Contains(new Int3(1, 1, 1), deep);
        });

    [Fact]
    public void The_air_that_falls_with_a_drop_is_not_liquid()
    {
        var drop = new Box(new(9, 8, 12), new Int3(4));
        Voxels velocity = Flow(at => drop.Grow(4).Contains(at) ? new Double3(0, 0, -5) : default);

        Assert.Empty(NarrowBand.DeepVoxels(velocity, Tank.Where(drop.Contains)));
    }

    [Fact]
    public void An_enclosed_pocket_of_air_is_not_liquid()
    {
        var pocket = new Box(new(9, 8, 12), new Int3(5));
        Voxels velocity = Flow(at => new Double3(at.X, at.Y, at.Z) * -0.1);

        Assert.Empty(NarrowBand.DeepVoxels(velocity, Tank.Where(at => !pocket.Contains(at))));
    }

    private static Voxels Flow(Func<Int3, Double3> at)
    {
        var velocity = Voxels.Zeros(new Region(Domain), 3, null);
        foreach (Int3 voxel in Tank)
        {
            for (int axis = 0; axis < 3; axis++)
                velocity.Plane(axis)[Domain.IndexOf(voxel.X, voxel.Y, voxel.Z)] = (float)at(voxel)[axis];
        }

        return velocity;
    }
}
