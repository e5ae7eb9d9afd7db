using System.Numerics;

namespace Lnst.Formats;

/// <summary>The map p -> Origin + p.x X + p.y Y + p.z Z.</summary>
internal readonly record struct Affine(Double3 X, Double3 Y, Double3 Z, Double3 Origin)
{
    public static readonly Affine Identity = Scale(new Double3(1));

    public Double3 VoxelSize => new(X.Length, Y.Length, Z.Length);

    public bool IsInvertible => double.IsNormal(Determinant) && double.IsFinite(Origin.Length);

    /// <summary>Whether the map keeps the axes and their directions.</summary>
    public bool IsAxisAligned =>
        X.X > X.Length * (1 - 1e-12) && Y.Y > Y.Length * (1 - 1e-12) && Z.Z > Z.Length * (1 - 1e-12);

    public double Determinant => X.Dot(Y.Cross(Z));

    public static Affine Of(Matrix4x4 map)
    {
        Double3 Row(int row) => new(map[row, 0], map[row, 1], map[row, 2]);
        return new Affine(Row(0), Row(1), Row(2), Row(3));
    }

    public static Affine Scale(Double3 by) => new(new(by.X, 0, 0), new(0, by.Y, 0), new(0, 0, by.Z), default);

    public static Affine Translation(Double3 by) => Identity with { Origin = by };

    /// <summary>From an index to its voxel's centre, where voxel i spans i to i+1 times the size.</summary>
    public static Affine VoxelCentres(Double3 size) => Translation(new Double3(0.5)).Then(Scale(size));

    /// <summary>From the indices of a grid that is finer by a factor to those of the grid it refines.</summary>
    public static Affine Refinement(Double3 factor) =>
        VoxelCentres(new Double3(1) / factor).Then(Translation(new(-0.5)));

    public Double3 Direction(Double3 v) => X * v.X + Y * v.Y + Z * v.Z;

    public Double3 Point(Double3 p) => Direction(p) + Origin;

    public Affine Then(Affine next) => new(next.Direction(X), next.Direction(Y), next.Direction(Z), next.Point(Origin));

    public Affine Inverse()
    {
        double scale = 1 / Determinant;
        var (a, b, c) = (Y.Cross(Z) * scale, Z.Cross(X) * scale, X.Cross(Y) * scale);
        var linear = new Affine(new(a.X, b.X, c.X), new(a.Y, b.Y, c.Y), new(a.Z, b.Z, c.Z), default);
        return linear with { Origin = linear.Direction(Origin) * -1 };
    }

    /// <summary>The shift by whole voxels that this map is, allowing for transforms once held as floats.</summary>
    public Int3? AsShift()
    {
        Int3 shift = (Origin + new Double3(0.5)).Floor();
        double distortion = (X - Identity.X).Length + (Y - Identity.Y).Length + (Z - Identity.Z).Length;
        return distortion < 3e-5 && (Origin - shift).Length < 0.02 && shift.IsWithin(Int3.Limit) ? shift : null;
    }

    /// <summary>The voxels that interpolation at the images of a box's voxels can touch.</summary>
    public Box Cover(Box box)
    {
        if (box.IsEmpty)
            return default;
        if (AsShift() is { } shift)
            return box.Shift(shift);
        Box cover = default;
        for (int corner = 0; corner < 8; corner++)
        {
            Int3 last = box.Size - new Int3(1);
            var step = new Int3((corner & 1) * last.X, (corner >> 1 & 1) * last.Y, (corner >> 2) * last.Z);
            Int3 voxel = Point(box.Min + step).Floor();
            if (!voxel.IsWithin(Int3.Limit))
                throw new InvalidDataException("its grid lies too far from the others, or its voxels differ too much.");
            cover = cover.Union(new Box(voxel, new Int3(2)));
        }
        return cover;
    }

    public Matrix4x4 ToMatrix() => new(
        (float)X.X, (float)X.Y, (float)X.Z, 0,
        (float)Y.X, (float)Y.Y, (float)Y.Z, 0,
        (float)Z.X, (float)Z.Y, (float)Z.Z, 0,
        (float)Origin.X, (float)Origin.Y, (float)Origin.Z, 1);
}
