using System.Numerics;

namespace Lnst.Nodes.Transfer;

/// <summary>
/// Takes a fluid onto other voxels, by way of the world. Values are interpolated trilinearly, and averaged first where
/// the new voxels are wider by half or more.
/// </summary>
internal sealed class Regridding
{
    /// <summary>Up to here, a float tells a sixteenth of a voxel.</summary>
    private const float Farthest = 1 << 20;

    private const int WidestPool = 64;

    private readonly Volume fluid;
    private readonly Matrix4x4 forth;
    private readonly Matrix4x4 back;

    /// <summary>How far a voxel's value reaches past its faces, in the fluid's voxels.</summary>
    private readonly Vector3 reach;

    /// <summary>The fluid's voxels that are averaged, along each axis.</summary>
    private readonly Int3 pool;

    /// <param name="fluid">The fluid.</param>
    /// <param name="voxelsToWorld">The place of the new voxels.</param>
    /// <param name="flat">Whether both are 2D, and are to lie in one plane.</param>
    public Regridding(Volume fluid, Matrix4x4 voxelsToWorld, bool flat)
    {
        this.fluid = fluid;
        Matrix4x4.Invert(voxelsToWorld with { Translation = default }, out Matrix4x4 toVoxels);
        forth = (fluid.CellsToWorld with { Translation = fluid.CellsToWorld.Translation - voxelsToWorld.Translation })
            * toVoxels;
        if (flat)
            forth = forth with { M13 = 0, M23 = 0, Z = Vector4.UnitZ, M43 = 0 };
        Matrix4x4.Invert(forth, out back);
        int Pool(int axis) => (int)Math.Clamp(1 / forth.GetRow(axis).Length() + 0.5f, 1, WidestPool + 1);
        pool = new Int3(Pool(0), Pool(1), Pool(2));
        if (Math.Max(pool.X, Math.Max(pool.Y, pool.Z)) > WidestPool)
        {
            throw new NodeException($"One fluid's voxels are over {WidestPool} times finer than the merged ones. Scale "
                + "a fluid with Transform if their units differ, or lower the merge's 'voxelSize'.");
        }

        reach = pool.ToVector() / 2;
        reach.Z = flat ? 0 : reach.Z;
    }

    /// <summary>The new voxels that the fluid's domain reaches.</summary>
    public Box Domain => Cover(fluid.Space.Domain);

    /// <summary>The new voxels that its stored ones reach.</summary>
    public IEnumerable<Box> Blocks => fluid.Region.Blocks.Select(Cover);

    /// <summary>The new voxels along the side of one of the fluid's.</summary>
    public float Zoom => forth.X.Length();

    /// <summary>Whether the voxels are the same, allowing for rounding.</summary>
    private bool IsIdentity => forth.Translation.Length() < 0.01f
        && Enumerable.Range(0, 3).All(row => (forth.GetRow(row) - Matrix4x4.Identity.GetRow(row)).Length() < 1e-5f);

    /// <summary>The fluid's fields over some of the new voxels. They can still be optimised.</summary>
    public FieldSet Over(Region region)
    {
        FieldSet stored = fluid.Stored;
        if (IsIdentity)
            return new FieldSet(stored.Region, stored.Fields.Values).Over(region);
        float least = fluid.Space.LeastDensity();
        Tensor Amount(Tensor grid) => region.Join(block => Sampled(stored.Region, grid, region.Blocks[block]));
        Tensor Paint(Tensor paint, Tensor density) => Amount(paint * density.relu()) / (Amount(density.relu()) + least);
        return new FieldSet(region, stored.Fields.Values.Select(field => field.Kind == FieldKind.Amount
            ? field.Map(Amount)
            : field with
            {
                Values = new Formula(x => Paint(x[0], x[1]), field.Values, stored.Density),
                Plain = field.Plain is null ? null : Paint(field.Plain, stored.Plain),
            }));
    }

    private static Box Round(Box box, Vector3 margin, Matrix4x4 map)
    {
        Vector3[] corners = [.. box.Corners().Select(corner =>
            Vector3.Transform(corner + Vector3.CopySign(margin, corner - box.Centre()), map))];
        Vector3 low = corners.Aggregate(Vector3.Min), high = corners.Aggregate(Vector3.Max);
        if (!(Vector3.Max(Vector3.Abs(low), Vector3.Abs(high)).Length() < Farthest))
        {
            throw new NodeException("The fluids lie over a million voxels apart, or differ that much in size. "
                + "Move or scale one with Transform, or merge them on larger voxels.");
        }

        // The voxels whose centres are inside.
        static Int3 Nearest(Vector3 at) => new((int)MathF.Round(at.X), (int)MathF.Round(at.Y), (int)MathF.Round(at.Z));
        return Box.Between(Nearest(low), Int3.Max(Nearest(high), Nearest(low) + new Int3(1)));
    }

    private Box Cover(Box box) => IsIdentity ? box : Round(box, reach, forth);

    /// <summary>[...,z,y,x]: a grid over the fluid's region, at the centres of a box of the new voxels.</summary>
    private Tensor Sampled(Region from, Tensor grid, Box box)
    {
        long[] leading = grid.shape[..^3];
        Box seen = Round(box, Vector3.Zero, back).Grow(Math.Max(pool.X, Math.Max(pool.Y, pool.Z)));
        Box near = from.Touching(seen).Aggregate(default(Box), (all, i) => all.Union(from.Blocks[i].Intersect(seen)));
        if (near.IsEmpty)
            near = new Box(seen.Min, new Int3(1));
        Box padded = Box.Between(near.Min - pool + new Int3(1), near.Max + pool - new Int3(1));
        Tensor window = from.Window(grid, padded).reshape([1, -1, .. padded.Shape()]);

        // A running mean. Fewer, pooled voxels would beat against the new ones.
        foreach (int axis in Enumerable.Range(0, 3).Where(axis => pool[axis] > 1))
            window = window.unfold(4 - axis, pool[axis], 1).mean([-1]);
        Vector3 sides = (near.Size + pool - new Int3(1)).ToVector();

        // From the box's indices to the window's -1 to 1.
        Matrix4x4 map = Matrix4x4.CreateTranslation(box.Min.ToVector() + new Vector3(0.5f)) * back
            * Matrix4x4.CreateTranslation(-near.Centre()) * Matrix4x4.CreateScale(new Vector3(2) / sides);
        Tensor Row(int row) => map.GetRow(row).AsVector3().Column(grid.device).view(3);
        Tensor Along(int axis) =>
            arange(box.Size[axis], float32, grid.device).view([-1, .. Enumerable.Repeat(1L, axis + 1)]) * Row(axis);
        Tensor places = (Row(3) + Along(0) + Along(1) + Along(2)).unsqueeze(0);
        return F.grid_sample(window, places, align_corners: false).view([.. leading, .. box.Shape()]);
    }
}
