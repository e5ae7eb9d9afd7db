using System.Buffers;

namespace Lnst.Formats;

/// <summary>
/// Hands out memory that is all given back at once, and is not cleared. A new array for each piece would cost a page
/// error for every thousand values.
/// </summary>
internal sealed class PooledFloats : IDisposable
{
    private const int SlabLength = 1 << 20;

    private readonly List<float[]> slabs = [];
    private Memory<float> rest;

    public Memory<float> Take(int length)
    {
        // The pool would hold on to a larger array for the rest of the run.
        if (length > SlabLength / 4)
            return GC.AllocateUninitializedArray<float>(length);
        if (length > rest.Length)
        {
            slabs.Add(ArrayPool<float>.Shared.Rent(SlabLength));
            rest = slabs[^1];
        }
        Memory<float> taken = rest[..length];
        rest = rest[length..];
        return taken;
    }

    public void Dispose()
    {
        foreach (float[] slab in slabs)
            ArrayPool<float>.Shared.Return(slab);
        slabs.Clear();
        rest = default;
    }
}
