using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Lanes = System.Runtime.Intrinsics.Vector256<float>;

namespace Lnst.Nodes.Operators.Fused;

/// <summary>What passes between one particle and the cells round it. Offsets are in half support radii.</summary>
internal interface ITransfer
{
    void Begin(int particle);

    void Visit<TCells>(TCells cells, Lanes x, Lanes y, Lanes z, Lanes r)
        where TCells : struct, ICells;

    void End(int particle);
}

/// <summary>Adds W times the particle's value to the cells.</summary>
internal unsafe struct Deposit(float* values) : ITransfer
{
    private Lanes value;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Begin(int particle) => value = Vector256.Create((values is null ? 1 : values[particle]) * (1f / 6));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void Visit<TCells>(TCells cells, Lanes x, Lanes y, Lanes z, Lanes r)
        where TCells : struct, ICells => cells.Add(Spline.SixW(r) * value);

    public readonly void End(int particle)
    {
    }
}

/// <summary>Sums W times the cells.</summary>
internal unsafe struct Collect(float* sums) : ITransfer
{
    private Lanes sum;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Begin(int particle) => sum = Lanes.Zero;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Visit<TCells>(TCells cells, Lanes x, Lanes y, Lanes z, Lanes r)
        where TCells : struct, ICells => sum = Vector256.MultiplyAddEstimate(Spline.SixW(r), cells.Load(), sum);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void End(int particle) => sums[particle] = Vector256.Sum(sum) * (1f / 6);
}

/// <summary>Sums the gradient of W times the cells, into [3,N].</summary>
internal unsafe struct CollectSlope(float* sums, nint count, float radius) : ITransfer
{
    private readonly float scale = 1 / radius;
    private Lanes alongX;
    private Lanes alongY;
    private Lanes alongZ;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Begin(int particle) => alongX = alongY = alongZ = Lanes.Zero;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Visit<TCells>(TCells cells, Lanes x, Lanes y, Lanes z, Lanes r)
        where TCells : struct, ICells
    {
        Lanes radial = Spline.TwiceSlope(r) * cells.Load() / Vector256.MaxNative(r, Vector256.Create(1e-6f));
        alongX = Vector256.MultiplyAddEstimate(radial, x, alongX);
        alongY = Vector256.MultiplyAddEstimate(radial, y, alongY);
        alongZ = Vector256.MultiplyAddEstimate(radial, z, alongZ);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void End(int particle)
    {
        sums[particle] = Vector256.Sum(alongX) * scale;
        sums[count + particle] = Vector256.Sum(alongY) * scale;
        sums[2 * count + particle] = Vector256.Sum(alongZ) * scale;
    }
}

/// <summary>The kernel of <see cref="Splatter"/> and its derivative, without branches or constant factors.</summary>
internal static class Spline
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes SixW(Lanes r)
    {
        Lanes outer = Vector256.MaxNative(Vector256.Create(2f) - r, Lanes.Zero);
        Lanes inner = Vector256.MaxNative(Lanes.One - r, Lanes.Zero);
        return Vector256.MultiplyAddEstimate(inner * inner, inner * -4, outer * outer * outer);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes TwiceSlope(Lanes r)
    {
        Lanes outer = Vector256.MaxNative(Vector256.Create(2f) - r, Lanes.Zero);
        Lanes inner = Vector256.MaxNative(Lanes.One - r, Lanes.Zero);
        return inner * inner * 4 - outer * outer;
    }
}
