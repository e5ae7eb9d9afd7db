namespace Lnst.Formats;

/// <summary>A grid's values in the disjoint boxes that its file stores, such as a VDB's leaves and tiles.</summary>
internal sealed class Patches(int components) : IDisposable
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
        int count = Limits.CheckCells(region);
        if (windowKnown.Length < count)
            (windowValues, windowKnown) = (new float[count * components], new bool[count]);
        var window = new Voxels(region, components, windowValues.AsMemory(0, count * components), windowKnown);
        window.Values.Clear();
        Array.Clear(windowKnown, 0, count);
        CopyTo(window, 0);
        return window;
    }

    public void Dispose() => room.Dispose();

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
