namespace Lnst.Nodes.Operators;

/// <summary>
/// A run of particles or rays. Tensor operations work on one at a time, so that their temporaries take a bounded
/// amount of the device's memory however large the fluid is.
/// </summary>
internal readonly record struct Chunk(long Start, long Length)
{
    /// <summary>Enough elements to keep a GPU busy. Their temporaries take a few hundred megabytes.</summary>
    public const long UsualSize = 1 << 21;

    /// <summary>Covers 0 to count, and frees each chunk's tensors before the next.</summary>
    public static void ForEach(long count, long size, Action<Chunk> body)
    {
        for (long start = 0; start < count; start += size)
        {
            using var scope = NewDisposeScope();
            body(new Chunk(start, Math.Min(size, count - start)));
        }
    }

    /// <summary>The chunk's part of a tensor's last axis, sharing its memory.</summary>
    public Tensor Of(Tensor tensor) => tensor.narrow(-1, Start, Length);
}
