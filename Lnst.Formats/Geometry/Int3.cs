namespace Lnst.Formats;

/// <summary>A voxel's index, or a size in voxels.</summary>
/// <param name="X">Along axis 0.</param>
/// <param name="Y">Along axis 1.</param>
/// <param name="Z">Along axis 2.</param>
public readonly record struct Int3(int X, int Y, int Z)
{
    /// <summary>The bound on a voxel's index. It leaves room to add and subtract indices without overflow.</summary>
    internal const int Limit = 1 << 28;

    /// <summary>The same value on all axes.</summary>
    public Int3(int all)
        : this(all, all, all)
    {
    }

    /// <summary>The component along axis 0, 1 or 2.</summary>
    public int this[int axis] => axis switch
    {
        0 => X,
        1 => Y,
        2 => Z,
        _ => throw new ArgumentOutOfRangeException(nameof(axis)),
    };

    /// <summary>Adds by component.</summary>
    public static Int3 operator +(Int3 a, Int3 b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    /// <summary>Subtracts by component.</summary>
    public static Int3 operator -(Int3 a, Int3 b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    /// <summary>Negates every component.</summary>
    public static Int3 operator -(Int3 a) => new(-a.X, -a.Y, -a.Z);

    /// <summary>Scales every component.</summary>
    public static Int3 operator *(Int3 a, int factor) => checked(new(a.X * factor, a.Y * factor, a.Z * factor));

    /// <summary>The smaller value on each axis.</summary>
    public static Int3 Min(Int3 a, Int3 b) => new(Math.Min(a.X, b.X), Math.Min(a.Y, b.Y), Math.Min(a.Z, b.Z));

    /// <summary>The larger value on each axis.</summary>
    public static Int3 Max(Int3 a, Int3 b) => new(Math.Max(a.X, b.X), Math.Max(a.Y, b.Y), Math.Max(a.Z, b.Z));

    /// <summary>As in "40 x 32 x 64".</summary>
    public override string ToString() => FormattableString.Invariant($"{X} x {Y} x {Z}");

    internal bool IsWithin(int limit) => X > -limit && X < limit && Y > -limit && Y < limit && Z > -limit && Z < limit;
}
