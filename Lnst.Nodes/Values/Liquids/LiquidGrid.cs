using System.Numerics;
using Lnst.Nodes.Operators;

namespace Lnst.Nodes;

/// <summary>The voxels that a liquid's particles are splatted into, which are the same for a whole sequence.</summary>
internal sealed class LiquidGrid
{
    private const int Margin = 3;
    private const int MostVoxels = 1 << 30;

    private readonly Space space;
    private readonly Placement placement;
    private readonly Matrix4x4 toVoxels;

    /// <param name="low">The corner of the space that the liquid moves in.</param>
    /// <param name="high">The opposite corner.</param>
    /// <param name="spacing">The distance between particles at rest.</param>
    /// <param name="detail">Voxels to a spacing.</param>
    /// <param name="up">The world's up axis.</param>
    /// <param name="flatAxis">For a 2D run, the world axis that it lacks. That becomes z, and up becomes y.</param>
    public LiquidGrid(Vector3 low, Vector3 high, float spacing, float detail, UpAxis up, int? flatAxis)
    {
        Spacing = spacing;
        bool flat = flatAxis is not null;
        int upward = !flat || flatAxis == 2 ? 1 : flatAxis == 1 || up == UpAxis.Z ? 2 : 1;
        int depth = flatAxis ?? 2;
        int[] axes = [3 - upward - depth, upward, depth];
        float voxel = VoxelSize = spacing / detail;
        int Cells(int axis) => (int)MathF.Min(1 << 20, MathF.Ceiling((high - low)[axes[axis]] / voxel)) + 2 * Margin;
        var domain = new Box(default, new Int3(Cells(0), Cells(1), flat ? 1 : Cells(2)));

        Matrix4x4 toWorld = Matrix4x4.Identity with { M11 = 0, M22 = 0, M33 = 0 };
        for (int axis = 0; axis < 3; axis++)
        {
            toWorld[axis, axes[axis]] = voxel;
            toWorld[3, axes[axis]] = low[axes[axis]] - voxel * (flat && axis == 2 ? 0.5f : Margin);
        }

        Matrix4x4.Invert(toWorld, out toVoxels);
        space = new Space(domain, flat ? UpAxis.Y : up, 1) { IsLiquid = true };
        placement = Placement.Oriented(domain, Matrix4x4.CreateTranslation(new Vector3(0.5f)) * toWorld);
        Mass = MathF.Pow(detail, flat ? 2 : 3) / Splatter.RestWeight(SphSum.Radius, flat);
    }

    /// <summary>A particle's weight in the SPH sum, so that the liquid at rest has density 1.</summary>
    public float Mass { get; }

    /// <summary>The distance between particles at rest, in world units.</summary>
    public float Spacing { get; }

    /// <summary>A voxel's side, in world units.</summary>
    public float VoxelSize { get; }

    /// <summary>Words a setting of the node that made the grid.</summary>
    public Func<string, string> Hint { private get; init; } = setting => setting;

    public Space Space => space;

    public Box Domain => space.Domain;

    public Particles Fill(
        PointCloud points, long[] ids, TensorOperators operators, Device device, float[]? velocity = null)
    {
        int count = points.Count;
        float[] planar = new float[3 * count];
        var (low, high) = (new Vector3(float.MaxValue), new Vector3(float.MinValue));
        Vector3 limit = Domain.Size.ToVector();
        for (int i = 0; i < count; i++)
        {
            Vector3 at = Vector3.Transform(new Vector3(points.Positions.AsSpan(3 * i)), toVoxels);
            (planar[i], planar[count + i], planar[2 * count + i]) = (at.X, at.Y, space.IsFlat ? 0.5f : at.Z);
            at = Vector3.Clamp(at, Vector3.Zero, limit - Vector3.One);
            (low, high) = (Vector3.Min(low, at), Vector3.Max(high, at));
        }

        static Int3 VoxelOf(Vector3 at) => new((int)at.X, (int)at.Y, (int)at.Z);
        Box box = count == 0
            ? new Box(default, new Int3(1))
            : Box.Between(VoxelOf(low), VoxelOf(high) + new Int3(1)).Grow(Margin).Intersect(Domain);
        if (box.Count > MostVoxels)
        {
            double fitting = 1.2 * Spacing * Math.Pow((double)box.Count / MostVoxels, space.IsFlat ? 0.5 : 1.0 / 3);
            throw new NodeException(
                $"The liquid spans {box.Size} voxels, which is too many. "
                + $"Use {Hint(FormattableString.Invariant($"spacing={fitting:G3}"))} or more.");
        }

        Tensor positions = Layout.Upload<float>(planar, device, 3, count);
        Tensor density = new SphSum(Quantity.Of(positions), box, Mass, operators).Value;
        var source = new Volume(space, box, placement, density);
        var parts = new Particles.Parts(source, Layout.Upload<long>(ids, device, count), positions);
        return new Particles(parts with { Liquid = new Liquid(this, points, ids) { Velocity = velocity } })
            .WithUnchanged(Particles.PositionName, 3);
    }
}
