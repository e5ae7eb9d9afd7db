using System.Numerics;
using Lnst.Formats;

namespace Lnst.Cli.Bench;

/// <summary>A smoke's formulas written as a production cache is: VDB files with voxels only where it is.</summary>
/// <param name="smoke">The formulas.</param>
/// <param name="flameHeight">The share of the domain's height that flames reach. 0 writes no flame.</param>
internal sealed class VdbSmoke(Smoke smoke, float flameHeight = 0) : Fluid
{
    public override IEnumerable<string> Settings(string input, string folder, float zoom) =>
        [$"{input}={folder}", "up=y"];

    public override void Write(string folder, int frame, Int3 voxels, float zoom)
    {
        var size = new Vector3(voxels.X, voxels.Y, voxels.Z);
        Box Voxels(Vector3 min, Vector3 max) => Box.Between(Whole(min * zoom), Whole(max * zoom) + new Int3(1));
        Box domain = Voxels(Vector3.Zero, size);
        Region region = Region.Round(smoke.Bounds(size).Select(part => Voxels(part.Min, part.Max).Intersect(domain)));

        int count = checked((int)region.Count), at = 0;
        float[] density = new float[count], velocity = new float[3 * count];
        float[] flame = new float[flameHeight > 0 ? count : 0];
        foreach (Vector3 centre in region.Blocks.SelectMany(Centres).Select(centre => centre / zoom))
        {
            if ((density[at] = smoke.Density(centre, frame, size)) > 0)
            {
                Vector3 flow = smoke.Velocity(centre, size) * zoom;
                (velocity[at], velocity[count + at], velocity[2 * count + at]) = (flow.X, flow.Y, flow.Z);
                if (flameHeight > 0)
                    flame[at] = density[at] * MathF.Max(0, 1 - centre.Y / (flameHeight * size.Y));
            }

            at++;
        }

        SmokeWriter.WriteVdb(
            Path.Combine(folder, $"smoke_{frame:000}.vdb"),
            Placement.Regular(domain, 1 / zoom),
            region,
            density,
            flameHeight > 0 ? [new SmokeField(SmokeField.Flame, flame, IsAmount: true)] : [],
            new VdbOptions { Velocity = new SmokeVelocity(region.Bounds, velocity) { Region = region } },
            upscale: 1);
    }

    private static Int3 Whole(Vector3 point) => new((int)point.X, (int)point.Y, (int)point.Z);

    /// <summary>In the order of an array over the block.</summary>
    private static IEnumerable<Vector3> Centres(Box block) =>
        from z in Enumerable.Range(block.Min.Z, block.Size.Z)
        from y in Enumerable.Range(block.Min.Y, block.Size.Y)
        from x in Enumerable.Range(block.Min.X, block.Size.X)
        select new Vector3(x, y, z) + new Vector3(0.5f);
}
