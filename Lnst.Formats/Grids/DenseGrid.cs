using System.Runtime.CompilerServices;

namespace Lnst.Formats;

/// <summary>An array stored [z,y,x,component], which is streamed slice by slice and never held whole.</summary>
internal abstract class DenseGrid(string path, string name, int components) : StoredGrid(path, name, components)
{
    protected delegate void SliceVisitor(int z, Span<float> slice);

    public override Box Bounds => new(default, Resolution!.Value);

    /// <summary>The array's dimensions as stored.</summary>
    public abstract IReadOnlyList<int> Shape { get; }

    /// <summary>Visits every slice in order. The last must be reached for the file's checksum to be verified.</summary>
    protected abstract void ReadSlices(SliceVisitor visit);

    protected override GridPatches LoadDensity()
    {
        // The bounds are known only at the end, so each slice keeps its own occupied rectangle.
        var density = new GridPatches(1);
        ReadSlices((z, slice) =>
        {
            density.NonFinite += Voxels.ZeroNonFinite(slice);
            density.HadNegatives |= Voxels.ZeroNegative(slice);
            if (Voxels.NonZeroBounds(slice, Slice(z)) is not { IsEmpty: false } used)
                return;
            Memory<float> patch = density.Take((int)used.Count);
            Voxels.Copy<float>(slice, Slice(z), patch.Span, used);
            density.Add(used, patch);
            density.Occupied.Add(used);
        });
        return density;
    }

    protected override Voxels Load(Region region, Func<int, Memory<float>>? allocate)
    {
        Voxels voxels = Voxels.Zeros(region, Components, allocate);
        ReadSlices((z, slice) =>
        {
            foreach (int block in region.Touching(Slice(z)))
                Deinterleave(slice, z, voxels, block);
        });

        if (!Bounds.Contains(region.Bounds))
        {
            voxels = voxels with { Known = new bool[region.Count] };
            foreach (int block in region.Touching(Bounds))
                Voxels.Fill(voxels.KnownIn(block), region.Blocks[block], Bounds, true);
        }
        return voxels with { NonFinite = Voxels.ZeroNonFinite(voxels.Values) };
    }

    protected override GridPatches LoadPatches(Box box)
    {
        Voxels voxels = Load(new Region(box.Intersect(Bounds)), null);
        var patches = new GridPatches(Components) { NonFinite = voxels.NonFinite };
        patches.Add(voxels.Box, voxels.Memory);
        return patches;
    }

    protected override GridSummary LoadSummary()
    {
        var statistics = new GridStatistics(Components);
        ReadSlices((_, slice) =>
        {
            for (int at = 0; at < slice.Length; at += Components)
                statistics.Add(slice.Slice(at, Components), 1);
        });
        string type = Components == 1 ? "float" : $"vec{Components}";
        return new GridSummary(Name, type, Bounds, statistics) { Shape = Shape };
    }

    private Box Slice(int z) => new(new(0, 0, z), Bounds.Size with { Z = 1 });

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Deinterleave(ReadOnlySpan<float> slice, int z, Voxels voxels, int block)
    {
        Box box = voxels.Region.Blocks[block], part = box.Intersect(Bounds);
        int width = Bounds.Size.X, stride = Components;
        for (int component = 0; component < stride; component++)
        {
            Span<float> plane = voxels.Block(block, component);
            for (int y = part.Min.Y; y < part.Max.Y; y++)
            {
                ReadOnlySpan<float> from = slice[((y * width + part.Min.X) * stride + component)..];
                Span<float> to = plane.Slice(box.IndexOf(part.Min.X, y, z), part.Size.X);
                for (int x = 0; x < to.Length; x++)
                    to[x] = from[x * stride];
            }
        }
    }
}
