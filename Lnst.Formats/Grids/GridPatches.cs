using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Lnst.Formats;

/// <summary>A grid's values in the disjoint boxes that its file stores, such as a VDB's leaves and tiles.</summary>
internal sealed class GridPatches(int components) : IDisposable
{
    private readonly List<Patch> patches = [];
    private readonly PooledFloats room = new();
    private Region? index;
    private float[] windowValues = [];
    private bool[] windowKnown = [];

    /// <summary>For a density, boxes round its positive values. There is one for each patch.</summary>
    public List<Box> Occupied { get; } = [];

    /// <summary>How many NaN or infinite values were read as zero.</summary>
    public long NonFinite { get; set; }

    /// <summary>Whether negative values were read as zero.</summary>
    public bool HadNegatives { get; set; }

    public Box Bounds => Index.Bounds;

    private Region Index => index ??= Region.Of([.. patches.Select(patch => patch.Box)]);

    /// <summary>Memory for a patch. It is not cleared, and lasts until this is disposed of.</summary>
    public Memory<float> Take(int length) => room.Take(length);

    /// <param name="box">The voxels.</param>
    /// <param name="values">[component][z,y,x], or one value for each component if the box is uniform.</param>
    /// <param name="known">The voxels that have a value; null if all do. The others must be zero.</param>
    public void Add(Box box, ReadOnlyMemory<float> values, bool[]? known = null)
    {
        patches.Add(new Patch(box, values, known));
        index = null;
    }

    /// <summary>Adds a copy of a density's tile of 8 x 8 x 8 voxels, if any of them is positive.</summary>
    public void AddPositive(Box tile, ReadOnlySpan<float> values)
    {
        if (PositiveBounds(values) is not { IsEmpty: false } occupied)
            return;
        Memory<float> kept = Take(values.Length);
        values.CopyTo(kept.Span);
        Add(tile, kept);
        Occupied.Add(occupied.Shift(tile.Min));
    }

    /// <summary>The values over a region, with zeros where there is no patch.</summary>
    public Voxels Over(Region region, Func<int, Memory<float>>? allocate = null)
    {
        Voxels voxels = Voxels.Zeros(region, components, allocate);
        for (int block = 0; block < region.Blocks.Count; block++)
            CopyTo(voxels, block);
        return voxels;
    }

    /// <summary>The part of a box that may have values, and which it has. The next call takes its memory.</summary>
    public Voxels Window(Box box)
    {
        var region = new Region(box.Intersect(Bounds));
        int count = Limits.CheckVoxels(region);
        if (windowKnown.Length < count)
            (windowValues, windowKnown) = (new float[count * components], new bool[count]);
        var window = new Voxels(region, components, windowValues.AsMemory(0, count * components), windowKnown);
        window.Values.Clear();
        Array.Clear(windowKnown, 0, count);
        CopyTo(window, 0);
        return window;
    }

    public void Dispose() => room.Dispose();

    /// <summary>Within a tile's [z,y,x] values. A row is one vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Box PositiveBounds(ReadOnlySpan<float> values)
    {
        uint xs = 0, ys = 0, zs = 0;
        for (int row = 0; row < 64; row++)
        {
            Vector256<float> positive = Vector256.GreaterThan(Vector256.Create(values[(8 * row)..]), default);
            uint set = positive.ExtractMostSignificantBits();
            uint any = set == 0 ? 0u : 1u;
            (xs, ys, zs) = (xs | set, ys | any << (row & 7), zs | any << (row >> 3));
        }
        static int Low(uint bits) => BitOperations.TrailingZeroCount(bits);
        static int End(uint bits) => BitOperations.Log2(bits) + 1;
        return xs == 0 ? default : Box.Between(new(Low(xs), Low(ys), Low(zs)), new(End(xs), End(ys), End(zs)));
    }

    private void CopyTo(Voxels target, int block)
    {
        Box box = target.Region.Blocks[block];
        foreach (int touching in Index.Touching(box))
        {
            var (from, values, known) = patches[touching];
            int length = values.Length / components;
            for (int component = 0; component < components; component++)
            {
                if (length == 1)
                    Voxels.Fill(target.Block(block, component), box, from, values.Span[component]);
                else
                    Voxels.Copy(values.Span[(component * length)..], from, target.Block(block, component), box);
            }
            if (target.Known is null)
                continue;
            if (known is null)
                Voxels.Fill(target.KnownIn(block), box, from, true);
            else
                Voxels.Copy(known, from, target.KnownIn(block), box);
        }
    }

    private readonly record struct Patch(Box Box, ReadOnlyMemory<float> Values, bool[]? Known);
}
