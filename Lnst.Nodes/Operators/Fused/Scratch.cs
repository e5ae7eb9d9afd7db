using System.Buffers;
using System.Runtime.InteropServices;

namespace Lnst.Nodes.Operators.Fused;

/// <summary>Memory for one piece of a kernel: aligned to a cache line, not cleared, and likely cached.</summary>
internal unsafe struct Scratch : IDisposable
{
    private readonly float[] rented;
    private PinnedGCHandle<float[]> pin;

    public Scratch(nint floats)
    {
        rented = ArrayPool<float>.Shared.Rent(checked((int)floats + 16));
        pin = new PinnedGCHandle<float[]>(rented);
        Data = (float*)((nint)pin.GetAddressOfArrayData() + 63 & ~63);
    }

    public float* Data { get; }

    public void Dispose()
    {
        pin.Dispose();
        ArrayPool<float>.Shared.Return(rented);
    }
}
