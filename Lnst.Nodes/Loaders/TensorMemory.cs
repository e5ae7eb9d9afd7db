using System.Buffers;
using System.Runtime.InteropServices;

namespace Lnst.Nodes.Loaders;

/// <summary>
/// Lets a reader fill a CPU tensor, which saves a managed array of the same size, and a copy. The memory lasts as long
/// as the dispose scope that it was made in.
/// </summary>
internal sealed unsafe class TensorMemory : MemoryManager<float>
{
    private readonly Tensor tensor;
    private readonly float* start;
    private readonly int length;

    private TensorMemory(int length)
    {
        this.length = length;
        tensor = zeros(length, device: CPU);
        start = tensor.Pointer<float>();
    }

    public static Memory<float> Zeros(int length) => new TensorMemory(length).Memory;

    /// <summary>The values as a CPU tensor: the one that they are in, or else a copy.</summary>
    public static Tensor ToTensor(ReadOnlyMemory<float> values, params long[] shape) =>
        MemoryMarshal.TryGetMemoryManager(values, out TensorMemory? owner) && owner.length == values.Length
            ? owner.tensor.view(shape)
            : Layout.Upload(values.Span, CPU, shape);

    public override Span<float> GetSpan()
    {
        ObjectDisposedException.ThrowIf(tensor.IsInvalid, this);
        return new Span<float>(start, length);
    }

    public override MemoryHandle Pin(int elementIndex = 0) => new(start + elementIndex);

    public override void Unpin()
    {
    }

    protected override void Dispose(bool disposing) => tensor.Dispose();
}
