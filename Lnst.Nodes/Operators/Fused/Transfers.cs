using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Lanes = System.Runtime.Intrinsics.Vector512<float>;

namespace Lnst.Nodes.Operators.Fused;

/// <summary>What passes between one particle and the voxels round it. Offsets are in half support radii.</summary>
internal unsafe interface ITransfer
{
    void Begin(int particle);

    void Visit(float* voxels, Lanes x, Lanes y, Lanes z, Lanes r);

    void End(int particle);
}

/// <summary>Adds W times the particle's value to the voxels.</summary>
internal unsafe struct Deposit(float* values) : ITransfer
{
    private Lanes value;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Begin(int particle) => value = Vector512.Create((values is null ? 1 : values[particle]) * (1f / 6));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void Visit(float* voxels, Lanes x, Lanes y, Lanes z, Lanes r) =>
        Vector512.MultiplyAddEstimate(Spline.SixW(r), value, Vector512.Load(voxels)).Store(voxels);

    public readonly void End(int particle)
    {
    }
}

/// <summary>Adds W times the voxels to the particle's sum.</summary>
internal unsafe struct Collect(float* sums) : ITransfer
{
    private Lanes sum;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Begin(int particle) => sum = Lanes.Zero;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Visit(float* voxels, Lanes x, Lanes y, Lanes z, Lanes r) =>
        sum = Vector512.MultiplyAddEstimate(Spline.SixW(r), Vector512.Load(voxels), sum);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void End(int particle) => sums[particle] += Spline.Sum(sum) * (1f / 6);
}

/// <summary>Adds the gradient of W times the voxels to the particle's sums, in [3,N].</summary>
internal unsafe struct CollectSlope(float* sums, nint count, float radius) : ITransfer
{
    private readonly float scale = 1 / radius;
    private Lanes alongX;
    private Lanes alongY;
    private Lanes alongZ;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Begin(int particle) => alongX = alongY = alongZ = Lanes.Zero;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Visit(float* voxels, Lanes x, Lanes y, Lanes z, Lanes r)
    {
        Lanes radial = Spline.TwiceSlope(r) * Vector512.Load(voxels) / Vector512.MaxNative(r, Vector512.Create(1e-6f));
        alongX = Vector512.MultiplyAddEstimate(radial, x, alongX);
        alongY = Vector512.MultiplyAddEstimate(radial, y, alongY);
        alongZ = Vector512.MultiplyAddEstimate(radial, z, alongZ);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void End(int particle)
    {
        sums[particle] += Spline.Sum(alongX) * scale;
        sums[count + particle] += Spline.Sum(alongY) * scale;
        sums[2 * count + particle] += Spline.Sum(alongZ) * scale;
    }
}

/// <summary>The kernel of <see cref="Splatter"/> and its derivative, without branches or constant factors.</summary>
internal static class Spline
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes SixW(Lanes r)
    {
        Lanes outer = Vector512.MaxNative(Vector512.Create(2f) - r, Lanes.Zero);
        Lanes inner = Vector512.MaxNative(Vector512.Create(1f) - r, Lanes.Zero);
        return Vector512.MultiplyAddEstimate(inner * inner, inner * Vector512.Create(-4f), outer * outer * outer);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes TwiceSlope(Lanes r)
    {
        Lanes outer = Vector512.MaxNative(Vector512.Create(2f) - r, Lanes.Zero);
        Lanes inner = Vector512.MaxNative(Vector512.Create(1f) - r, Lanes.Zero);
        return inner * inner * Vector512.Create(4f) - outer * outer;
    }

    /// <summary>Halves before it sums, which takes a third of the instructions that the built-in sum does.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float Sum(Lanes values)
    {
        Vector256<float> half = values.GetLower() + values.GetUpper();
        return Vector128.Sum(half.GetLower() + half.GetUpper());
    }
}
