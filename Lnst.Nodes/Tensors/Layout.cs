using System.Numerics;

namespace Lnst.Nodes;

/// <summary>Between boxes of voxels, plain arrays and tensors.</summary>
internal static class Layout
{
    /// <summary>[z,y,x].</summary>
    public static long[] Shape(this Box box) => [box.Size.Z, box.Size.Y, box.Size.X];

    public static Vector3 ToVector(this Int3 value) => new(value.X, value.Y, value.Z);

    public static Vector3 ToVector(this UpAxis up) => up == UpAxis.Z ? Vector3.UnitZ : Vector3.UnitY;

    public static Vector3 Centre(this Box box) => box.Min.ToVector() + box.Size.ToVector() / 2;

    /// <summary>The same space in finer voxels: so many along each axis for one of these.</summary>
    public static Box Times(this Box box, Int3 factor) => new Region(box).Refined(factor).Bounds;

    public static IEnumerable<Vector3> Corners(this Box box) => Enumerable.Range(0, 8)
        .Select(i => box.Min.ToVector() + box.Size.ToVector() * new Vector3(i & 1, i >> 1 & 1, i >> 2));

    /// <summary>[3,1] xyz, to broadcast against positions.</summary>
    public static Tensor Column(this Vector3 value, Device device) =>
        Upload<float>([value.X, value.Y, value.Z], device, 3, 1);

    /// <summary>[3,1] xyz, to broadcast against positions.</summary>
    public static Tensor Column(this Int3 value, Device device) => value.ToVector().Column(device);

    /// <summary>
    /// [N]: the flat index in the box of voxels given as [3,N] whole numbers counted from its corner.
    /// </summary>
    public static Tensor Flatten(this Box box, Tensor cells) =>
        cells[0].add(cells[1], box.Size.X).add_(cells[2], (long)box.Size.X * box.Size.Y);

    /// <summary>[3,N]: the centres of the voxels with the given flat indices.</summary>
    public static Tensor Centres(this Box box, Tensor flat)
    {
        Tensor row = flat.div(box.Size.X, RoundingMode.trunc);
        Tensor layer = row.div(box.Size.Y, RoundingMode.trunc);
        Tensor cells = stack([flat.add(row, -box.Size.X), row.add(layer, -box.Size.Y), layer]);
        return cells.to(float32).add_(box.Min.Column(flat.device) + 0.5f);
    }

    /// <summary>A [...,z,y,x] grid over this box, cut and padded with zeros to cover another.</summary>
    public static Tensor Recrop(this Box box, Tensor grid, Box other)
    {
        if (box == other)
            return grid;
        if (box.Intersect(other).IsEmpty)
            return zeros([.. grid.shape[..^3], .. other.Shape()], device: grid.device);
        var (low, high) = (box.Min - other.Min, other.Max - box.Max);
        return F.pad(grid, [low.X, high.X, low.Y, high.Y, low.Z, high.Z]);
    }

    /// <summary>A view of a box that lies within this one, of a [...,z,y,x] grid.</summary>
    public static Tensor Part(this Box box, Tensor grid, Box part) => Enumerable.Range(0, 3)
        .Where(axis => part.Size[axis] != box.Size[axis])
        .Aggregate(grid, (view, axis) => view.narrow(-1 - axis, part.Min[axis] - box.Min[axis], part.Size[axis]));

    /// <summary>
    /// The least box round the true voxels of a [z,y,x] mask over this one; its first voxel if there are none.
    /// </summary>
    public static Box Bounds(this Box box, Tensor mask)
    {
        Tensor plane = mask.any(0);
        var (x, y, z) = (Range(plane.any(0)), Range(plane.any(1)), Range(mask.flatten(1).any(1)));
        return new Box(box.Min + new Int3(x.First, y.First, z.First), new Int3(x.Count, y.Count, z.Count));
    }

    /// <summary>
    /// From the first true element of a vector to the last; the first element alone if there are none.
    /// </summary>
    public static (int First, int Count) Range(Tensor mask)
    {
        ReadOnlySpan<bool> flags = mask.Download<bool>();
        int first = flags.IndexOf(true);
        return first < 0 ? (0, 1) : (first, flags.LastIndexOf(true) + 1 - first);
    }

    /// <summary>
    /// [rows,M]: the chosen particles of a [rows,N] attribute. `index_select` is several times slower, and `gather`
    /// gives a row to each thread.
    /// </summary>
    public static Tensor Columns(this Tensor attribute, Tensor chosen) => attribute.shape[0] == 1
        ? attribute.take(chosen).unsqueeze(0)
        : attribute.gather(1, chosen.unsqueeze(0).expand(attribute.shape[0], -1));

    /// <summary>[3,N] positions after an affine map.</summary>
    public static Tensor Transformed(this Tensor positions, Matrix4x4 map)
    {
        float[] rows = [.. Enumerable.Range(0, 12).Select(i => map[i % 4, i / 4])];
        Tensor matrix = Upload<float>(rows, positions.device, 3, 4);
        return matrix.narrow(1, 0, 3).matmul(positions).add_(matrix.narrow(1, 3, 1));
    }

    /// <summary>
    /// The sum of a tensor, an axis at a time, so that the order of additions is the same for any thread count.
    /// </summary>
    public static Tensor Total(this Tensor tensor) => tensor.dim() == 0 ? tensor : tensor.sum(-1).Total();

    public static Tensor Upload<T>(ReadOnlySpan<T> values, Device device, params long[] shape)
        where T : unmanaged
    {
        Tensor host = empty(shape, typeof(T) == typeof(long) ? int64 : float32, CPU);
        values.CopyTo(host.Span<T>());

        // CUDA copies ordinary memory aside before it returns, so there is no need to wait for the GPU.
        return host.to(device, non_blocking: true);
    }

    public static bool IsOn(this Tensor tensor, Device device) => tensor.device_type == device.type
        && (device.type != DeviceType.CUDA || tensor.device_index == device.index);

    /// <summary>The tensor's elements in row-major order, on the host. Valid until the dispose scope ends.</summary>
    public static ReadOnlySpan<T> Download<T>(this Tensor tensor)
        where T : unmanaged => tensor.cpu().contiguous().Span<T>();

    /// <summary>
    /// The memory of a contiguous CPU tensor, which may be larger than the 2 GiB that `bytes` can span.
    /// </summary>
    public static unsafe Span<T> Span<T>(this Tensor tensor)
        where T : unmanaged => new(tensor.Pointer<T>(), checked((int)tensor.numel()));

    /// <summary>The floats of a CPU tensor, to read: its own memory, or else a contiguous copy's.</summary>
    public static unsafe float* FloatsOrNull(this Tensor? tensor) =>
        tensor is null ? null : tensor.contiguous().Pointer<float>();

    public static unsafe T* Pointer<T>(this Tensor tensor)
        where T : unmanaged
    {
        if (tensor.device_type != DeviceType.CPU || !tensor.is_contiguous() || tensor.ElementSize != sizeof(T))
            throw new ArgumentException($"Expected a contiguous CPU tensor of {typeof(T).Name}.", nameof(tensor));
        if (tensor.numel() == 0)
            return null;
        if (tensor.numel() * sizeof(T) <= int.MaxValue)
        {
            fixed (byte* whole = tensor.bytes)
                return (T*)whole;
        }

        using Tensor flat = tensor.view(-1);
        using Tensor first = flat.narrow(0, 0, 1);
        fixed (byte* start = first.bytes)
            return (T*)start;
    }
}
