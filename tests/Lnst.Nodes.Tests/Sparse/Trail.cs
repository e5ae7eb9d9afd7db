using System.Numerics;

namespace Lnst.Nodes.Tests;

/// <summary>Thin smoke in a large box, stored in blocks and, for comparison, in one.</summary>
internal static class Trail
{
    /// <summary>Boxes along a slanted line, at a seeded place that is aligned with no tile.</summary>
    public static Region Region(Lab lab, bool flat = false)
    {
        int Any(int low, int high) => lab.Random.Next(low, high);
        var start = new Int3(Any(-90, 1000), Any(-90, 90), Any(-90, 90));
        var step = new Int3(6, Any(0, 2) * 10 - 5, flat ? 0 : 5);
        Region region = Formats.Region.Round(Enumerable.Range(0, flat ? 250 : 36)
            .Select(i => new Box(start + step * i, new Int3(13, 13, flat ? 1 : 13))));
        Assert.InRange(region.Blocks.Count, 3, 100);
        return region;
    }

    /// <summary>A tube of smoke with noise in it and an even margin round it, in a wind that varies.</summary>
    public static Volume Smoke(Lab lab, float thickness = float.PositiveInfinity)
    {
        var corner = new Int3(lab.Random.Next(100, 900), lab.Random.Next(-90, 0), lab.Random.Next(-90, 90));
        Region region = Formats.Region.Round(
            Enumerable.Range(0, 46).Select(i => new Box(corner + new Int3(4 * i - 9), new Int3(18))));
        Assert.False(region.IsBox);
        Tensor offsets = Centres(lab, region) - corner.Column(CPU);
        Tensor along = offsets.mean([0]).clamp(0, 180);
        Tensor density = (1 - (offsets - along).square().sum(dim: 0) / 20).relu() * (1 + (along / 3).sin() / 3);
        Tensor velocity = (offsets / 9).cos().view([3, .. region.Shape()]);
        var space = new Space(region.Bounds, UpAxis.Z, 1) { Thickness = thickness };
        VolumeField field = VolumeField.Amount(Volume.DensityName, density.view(region.Shape()));
        return new Volume(space, Placement.Regular(region.Bounds, 0.1f), new FieldSet(region, [field], velocity));
    }

    /// <summary>The same volume in one block.</summary>
    public static Volume Dense(this Volume volume) => new(volume, volume.Fields.Values, volume.Velocity);

    public static Tensor Dense(this Region region, Tensor grid) => region.Window(grid, region.Bounds);

    public static Tensor Sparse(this Region region, Tensor dense) => new Region(region.Bounds).Recrop(dense, region);

    /// <summary>[3,voxels].</summary>
    public static Tensor Centres(Lab lab, Region region) => lab.Operators.Centres(region, arange(region.Count));

    /// <summary>[3,N]: some places in the region's voxels.</summary>
    public static Tensor Points(Lab lab, Region region, int count) =>
        Centres(lab, region).Columns(lab.Uniform(0, region.Count - 1, count).to(int64))
            + lab.Uniform(-0.49f, 0.49f, 3, count);

    public static Vector3 Middle(this Volume volume) => Vector3.Transform(volume.Box.Centre(), volume.CellsToWorld);
}
