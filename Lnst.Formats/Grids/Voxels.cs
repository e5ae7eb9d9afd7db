using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Lnst.Formats;

/// <summary>Values over a region, [component][block][z,y,x].</summary>
/// <param name="Region">The voxels.</param>
/// <param name="Components">Values in each voxel.</param>
/// <param name="Memory">One plane for each component.</param>
/// <param name="Known">The voxels that have a value; null if all do.</param>
internal sealed record Voxels(Region Region, int Components, Memory<float> Memory, bool[]? Known = null)
{
    /// <summary>How many NaN or infinite values were read as zero.</summary>
    public long NonFinite { get; init; }

    public Box Box => Region.Bounds;

    public Span<float> Values => Memory.Span;

    public static Voxels Zeros(Region region, int components, Func<int, Memory<float>>? allocate = null)
    {
        int length = checked(Limits.CheckVoxels(region) * components);
        return new Voxels(region, components, allocate?.Invoke(length) ?? new float[length]);
    }

    /// <summary>Sets NaN and infinite values to zero, and counts them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int ZeroNonFinite(Span<float> values)
    {
        // x - x is zero for exactly the finite values.
        Span<Vector<float>> vectors = MemoryMarshal.Cast<float, Vector<float>>(values);
        Vector<float> residue = Vector<float>.Zero;
        foreach (Vector<float> vector in vectors)
            residue += vector - vector;

        int count = 0;
        for (int i = residue == Vector<float>.Zero ? vectors.Length * Vector<float>.Count : 0; i < values.Length; i++)
        {
            if (!float.IsFinite(values[i]))
                (values[i], count) = (0, count + 1);
        }
        return count;
    }

    /// <summary>Sets negative values to zero, and tells whether there were any.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool ZeroNegative(Span<float> values)
    {
        Span<Vector<float>> vectors = MemoryMarshal.Cast<float, Vector<float>>(values);
        Vector<int> below = Vector<int>.Zero;
        foreach (Vector<float> vector in vectors)
            below |= Vector.LessThan(vector, Vector<float>.Zero);

        bool any = false;
        for (int i = below == Vector<int>.Zero ? vectors.Length * Vector<float>.Count : 0; i < values.Length; i++)
        {
            if (values[i] < 0)
                (values[i], any) = (0, true);
        }
        return any;
    }

    /// <summary>The bounds of the non-zero values of one plane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Box NonZeroBounds(ReadOnlySpan<float> plane, Box box)
    {
        var (width, height, depth) = box.Size;
        var (left, right, bottom, top, back, front) = (width, 0, height, 0, depth, 0);
        for (int z = 0, at = 0; z < depth; z++)
        {
            for (int y = 0; y < height; y++, at += width)
            {
                ReadOnlySpan<float> row = plane.Slice(at, width);
                int first = FirstNonZero(row);
                if (first == width)
                    continue;

                // Only what lies beyond the bounds so far can move them.
                for (int next; (next = right + FirstNonZero(row[right..])) < width;)
                    right = next + 1;
                (left, bottom, back) = (Math.Min(left, first), Math.Min(bottom, y), Math.Min(back, z));
                (top, front) = (Math.Max(top, y + 1), z + 1);
            }
        }
        return right == 0
            ? default
            : Box.Between(box.Min + new Int3(left, bottom, back), box.Min + new Int3(right, top, front));
    }

    /// <summary>Copies the voxels that two boxes share.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Copy<T>(ReadOnlySpan<T> from, Box fromBox, Span<T> to, Box toBox)
    {
        Box shared = fromBox.Intersect(toBox);
        var (x, y, z) = shared.Min;
        for (int end = shared.IsEmpty ? z : shared.Max.Z; z < end; z++)
        {
            int source = fromBox.IndexOf(x, y, z), target = toBox.IndexOf(x, y, z);
            for (int row = 0; row < shared.Size.Y; row++, source += fromBox.Size.X, target += toBox.Size.X)
                from.Slice(source, shared.Size.X).CopyTo(to[target..]);
        }
    }

    /// <summary>Copies the voxels that a region shares with a box.</summary>
    public static void Copy(ReadOnlySpan<float> from, Region region, Span<float> to, Box toBox)
    {
        foreach (int block in region.Touching(toBox))
            Copy(from[(int)region.Start(block)..], region.Blocks[block], to, toBox);
    }

    public static void Fill<T>(Span<T> plane, Box box, Box part, T value)
    {
        part = part.Intersect(box);
        for (int z = part.Min.Z; z < part.Max.Z && !part.IsEmpty; z++)
        {
            for (int y = part.Min.Y; y < part.Max.Y; y++)
                plane.Slice(box.IndexOf(part.Min.X, y, z), part.Size.X).Fill(value);
        }
    }

    public Span<float> Plane(int component) =>
        Values.Slice(component * (Values.Length / Components), Values.Length / Components);

    /// <summary>One block's values of one component, [z,y,x].</summary>
    public Span<float> Block(int block, int component = 0) =>
        Plane(component)[(int)Region.Start(block)..(int)Region.Start(block + 1)];

    public Span<bool> KnownIn(int block) => Known.AsSpan((int)Region.Start(block)..(int)Region.Start(block + 1));

    /// <summary>The length if all are zero. The library's search runs unoptimised for a run's first frames.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int FirstNonZero(ReadOnlySpan<float> values)
    {
        int i = 0;
        while (i <= values.Length - Vector<float>.Count && new Vector<float>(values[i..]) == Vector<float>.Zero)
            i += Vector<float>.Count;
        while (i < values.Length && values[i] == 0)
            i++;
        return i;
    }
}
