using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Lnst.Nodes.Loaders;

/// <summary>Turns a frame's plain arrays into tensors.</summary>
internal static class SmokeTensors
{
    /// <summary>As far as a frame's box reaches beyond its smoke.</summary>
    private const int Layers = 4;

    public static Tensor DensityOn(this SmokeFrame frame, Device device) =>
        TensorMemory.ToTensor(frame.Density, frame.Region.Shape()).to(device);

    /// <summary>The frame with its flame as the density if it has no smoke, to show how the fluid moves.</summary>
    public static SmokeFrame Tracer(this SmokeFrame frame) =>
        frame.Fields.FirstOrDefault(field => field.Name == SmokeField.Flame) is { } flame
        && !frame.Density.Span.ContainsAnyExcept(0)
            ? frame with { Density = MemoryMarshal.AsMemory(flame.Values) }
            : frame;

    /// <summary>The frame's density and extrapolated velocity over one dense box.</summary>
    public static SmokeFrame Within(this SmokeFrame frame, Box box)
    {
        Memory<float> Window(Tensor grid) => frame.Region.Window(grid, box).Download<float>().ToArray();
        var part = new SmokeFrame { Box = box, Density = Window(frame.DensityOn(CPU)), Placement = frame.Placement };
        return frame.VelocityOn(CPU) is { } velocity ? part with { Velocity = Window(velocity) } : part;
    }

    /// <summary>The three components in stored units, extrapolated into the air where the file has none.</summary>
    public static Tensor? VelocityOn(this SmokeFrame frame, Device device)
    {
        if (frame.Velocity is not { } stored)
            return null;
        Tensor velocity = TensorMemory.ToTensor(stored, [3, .. frame.Region.Shape()]);
        if (frame.VelocityKnown is null)
            return velocity.to(device);
        Region region = frame.Region;
        Tensor known = empty(region.Shape(), @bool, CPU);
        frame.VelocityKnown.CopyTo(known.Span<bool>());
        return region.Join(block =>
        {
            Box near = region.Near(block, Layers);
            Tensor window = region.Window(velocity, near);
            Extrapolate(window.Span<float>(), region.Window(known, near).Span<bool>(), near.Size);
            return near.Part(window, region.Blocks[block]);
        }).to(device);
    }

    /// <summary>Gives each unknown voxel the mean of its known neighbours, one layer of voxels after another.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal static void Extrapolate(Span<float> velocity, ReadOnlySpan<bool> known, Int3 size)
    {
        int count = known.Length, plane = size.X * size.Y, lanes = Vector<byte>.Count;
        byte[] padded = new byte[count + 2 * plane + lanes];
        Span<byte> flags = padded.AsSpan(plane, count);
        MemoryMarshal.AsBytes(known).CopyTo(flags);
        Vector<byte> At(int cell) => new(padded, plane + cell);
        var filled = new List<int>();
        Span<int> donors = stackalloc int[6];
        for (int layer = 0; layer < Layers; layer++)
        {
            for (int first = 0; first < count; first += lanes)
            {
                // Few voxels lie at the edge of what is known. This finds them, and a few more where rows wrap round.
                Vector<byte> beside = At(first - 1) | At(first + 1) | At(first - size.X) | At(first + size.X)
                    | At(first - plane) | At(first + plane);
                Vector<byte> edge = Vector.AndNot(beside, At(first));
                for (int cell = first; edge != Vector<byte>.Zero && cell < Math.Min(count, first + lanes); cell++)
                {
                    int found = edge[cell - first] == 0 ? 0 : KnownNeighbours(flags, cell, size, donors);
                    for (int offset = 0; found > 0 && offset < 3 * count; offset += count)
                    {
                        float sum = 0;
                        foreach (int donor in donors[..found])
                            sum += velocity[offset + donor];
                        velocity[offset + cell] = sum / found;
                    }

                    if (found > 0)
                        filled.Add(cell);
                }
            }

            foreach (int cell in filled)
                flags[cell] = 1;
            filled.Clear();
        }
    }

    private static int KnownNeighbours(ReadOnlySpan<byte> known, int cell, Int3 size, Span<int> donors)
    {
        int found = 0;
        for (int axis = 0, stride = 1; axis < 3; stride *= size[axis++])
        {
            int at = cell / stride % size[axis];
            if (at > 0 && known[cell - stride] != 0)
                donors[found++] = cell - stride;
            if (at < size[axis] - 1 && known[cell + stride] != 0)
                donors[found++] = cell + stride;
        }

        return found;
    }
}
