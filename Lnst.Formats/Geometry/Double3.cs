namespace Lnst.Formats;

/// <summary>A point or direction. Single precision cannot place a small voxel far from the origin.</summary>
internal readonly record struct Double3(double X, double Y, double Z)
{
    public Double3(double all)
        : this(all, all, all)
    {
    }

    public double Length => Math.Sqrt(Dot(this));

    public double this[int axis] => axis == 0 ? X : axis == 1 ? Y : Z;

    public static implicit operator Double3(Int3 voxel) => new(voxel.X, voxel.Y, voxel.Z);

    public static Double3 operator +(Double3 a, Double3 b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    public static Double3 operator -(Double3 a, Double3 b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    public static Double3 operator *(Double3 a, double factor) => new(a.X * factor, a.Y * factor, a.Z * factor);

    public static Double3 operator /(Double3 a, Double3 b) => new(a.X / b.X, a.Y / b.Y, a.Z / b.Z);

    public static Double3 Unit(int axis) => new(axis == 0 ? 1 : 0, axis == 1 ? 1 : 0, axis == 2 ? 1 : 0);

    public double Dot(Double3 b) => X * b.X + Y * b.Y + Z * b.Z;

    public Double3 Cross(Double3 b) => new(Y * b.Z - Z * b.Y, Z * b.X - X * b.Z, X * b.Y - Y * b.X);

    public Int3 Floor() => new((int)Math.Floor(X), (int)Math.Floor(Y), (int)Math.Floor(Z));
}
