using System.Globalization;
using System.Numerics;
using Lnst.Formats;

namespace Lnst.Cli.Bench;

/// <summary>
/// A fluid given by formulas, written as a cache. A zoom gives it that many times the voxels each way.
/// </summary>
internal abstract class Fluid
{
    public abstract void Write(string folder, int frame, Int3 voxels, float zoom);

    /// <summary>What a graph must be told to read the cache, given the parameter for its input.</summary>
    public abstract IEnumerable<string> Settings(string input, string folder, float zoom);
}

/// <summary>Density and velocity as npz files in d and v, which is the paper's layout.</summary>
internal abstract class Smoke : Fluid
{
    public override IEnumerable<string> Settings(string input, string folder, float zoom) =>
        [$"{input}={Path.Combine(folder, "d")}"];

    public override void Write(string folder, int frame, Int3 voxels, float zoom)
    {
        int Zoomed(int side) => side == 1 ? 1 : Math.Max(8, (int)MathF.Round(side * zoom));
        var domain = new Box(default, new Int3(Zoomed(voxels.X), Zoomed(voxels.Y), Zoomed(voxels.Z)));
        var (width, height, depth) = domain.Size;
        var size = new Vector3(voxels.X, voxels.Y, voxels.Z);
        Vector3 voxel = size / new Vector3(width, height, depth);
        Vector3 Centre(int x, int y, int z) => (new Vector3(x, y, z) + new Vector3(0.5f)) * voxel;

        float[] density = new float[domain.Count];
        Box occupied = default;
        for (int row = 0; row < height * depth; row++)
        {
            Span<float> values = density.AsSpan(row * width, width);
            for (int x = 0; x < width; x++)
                values[x] = Density(Centre(x, row % height, row / height), frame, size);
            if (values.IndexOfAnyExcept(0f) is >= 0 and var first)
            {
                var run = new Int3(values.LastIndexOfAnyExcept(0f) + 1 - first, 1, 1);
                occupied = occupied.Union(new Box(new Int3(first, row % height, row / height), run));
            }
        }

        Box box = occupied.Grow(4).Intersect(domain);
        float[] velocity = new float[3 * box.Count];
        for (int at = 0, count = (int)box.Count; at < count; at++)
        {
            Int3 index =
                box.Min + new Int3(at % box.Size.X, at / box.Size.X % box.Size.Y, at / box.Size.X / box.Size.Y);
            Vector3 flow = Velocity(Centre(index.X, index.Y, index.Z), size) / voxel;
            (velocity[at], velocity[count + at], velocity[2 * count + at]) = (flow.X, flow.Y, flow.Z);
        }

        var placement = Placement.Regular(domain, 1);
        SmokeWriter.WriteNpz(Path.Combine(folder, "d", $"{frame:000}.npz"), placement, domain, density);
        SmokeWriter.WriteNpz(Path.Combine(folder, "v", $"{frame:000}.npz"), placement, box, velocity);
    }

    /// <summary>Boxes that hold all of the smoke between them, in the voxels of zoom 1.</summary>
    public virtual IEnumerable<(Vector3 Min, Vector3 Max)> Bounds(Vector3 size) => [(Vector3.Zero, size)];

    /// <summary>At a point of a domain of some size, both in the voxels of zoom 1.</summary>
    public abstract float Density(Vector3 at, int frame, Vector3 size);

    /// <summary>In those voxels per frame. No component varies along its own axis, so faces need no offset.</summary>
    public abstract Vector3 Velocity(Vector3 at, Vector3 size);
}

/// <summary>Particles with ids as bgeo files, in a world whose unit is a voxel at zoom 1.</summary>
internal abstract class Liquid(int particles) : Fluid
{
    /// <summary>The voxels that Load Particles adds round a liquid.</summary>
    private const int Margins = 7;

    /// <summary>The distance between particles, in voxels.</summary>
    protected abstract float Spacing { get; }

    // Load Particles makes at most two voxels of a spacing.
    public override IEnumerable<string> Settings(string input, string folder, float zoom) =>
    [
        $"{input}={folder}",
        string.Create(CultureInfo.InvariantCulture, $"load.spacing={Spacing / zoom}"),
        string.Create(CultureInfo.InvariantCulture, $"load.detail={MathF.Min(2, Spacing)}"),
    ];

    public override void Write(string folder, int frame, Int3 voxels, float zoom)
    {
        int count = Math.Max(8, (int)(particles * MathF.Pow(zoom, voxels.Z == 1 ? 2 : 3)));
        Vector3 size = new Vector3(voxels.X, voxels.Y, voxels.Z) - new Vector3(Margins);
        float[] positions = new float[3 * count];
        for (int i = 0; i < count; i++)
            Place(i, count, frame, size, Spacing / zoom).CopyTo(positions, 3 * i);
        var points = new PointCloud(positions, [new PointAttribute("id", 1, Enumerable.Range(0, count).ToArray())]);
        ParticleWriter.Write(Path.Combine(folder, $"liquid_{frame:000}.bgeo"), points, ParticleFormat.Bgeo);
    }

    protected abstract Vector3 Place(int index, int count, int frame, Vector3 size, float spacing);
}
