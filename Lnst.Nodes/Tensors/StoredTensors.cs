namespace Lnst.Nodes;

/// <summary>Puts tensors in the entries of a disk cache, and takes them out.</summary>
public static class StoredTensors
{
    /// <summary>The elements in a block, which a span must be able to cover.</summary>
    private const long BlockLength = 1 << 26;

    /// <summary>Writes a tensor without copying it. It is read later, so nothing may change it in place.</summary>
    /// <param name="entry">The entry.</param>
    /// <param name="tensor">On any device.</param>
    /// <param name="home">The run's device. Another machine that reads the entry may have another.</param>
    public static void WriteTensor(this EntryWriter entry, Tensor tensor, Device home)
    {
        string device = tensor.device.ToString();
        entry.Write(((int)tensor.dtype, tensor.shape, device == home.ToString() ? null : device));
        var kept = new Kept(tensor);
        foreach (var (start, length) in Blocks(tensor))
            entry.WriteBlock(() => kept.Tensor.reshape(-1).narrow(0, start, length).cpu().contiguous().bytes, kept);
    }

    /// <summary>Reads a tensor, contiguous, on the device that it was on.</summary>
    public static Tensor ReadTensor(this EntryReader entry, Device home)
    {
        var (type, shape, device) = entry.Read<(int, long[], string?)>();
        Tensor tensor = empty(shape, (ScalarType)type, CPU);
        foreach (var (start, length) in Blocks(tensor))
            entry.ReadBlock(tensor.view(-1).narrow(0, start, length).bytes);
        return tensor.to(device is null ? home : new Device(device));
    }

    private static IEnumerable<(long Start, long Length)> Blocks(Tensor tensor)
    {
        for (long start = 0, count = tensor.numel(); start < count; start += BlockLength)
            yield return (start, Math.Min(BlockLength, count - start));
    }

    private sealed class Kept : TensorValue
    {
        public Kept(Tensor tensor) => Tensor = Keep(tensor);

        public Tensor Tensor { get; }
    }
}
