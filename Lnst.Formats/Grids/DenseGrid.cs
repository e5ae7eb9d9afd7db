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

    protected override Voxels LoadDensity(Func<Box, Box> crop, Func<int, Memory<float>>? allocate)
    {
        // The bounds are known only at the end, so each slice keeps its own occupied rectangle until then.
        var patches = new List<Voxels>();
        using var room = new PooledFloats();
        long nonFinite = 0;
        bool negatives = false;
        ReadSlices((z, slice) =>
        {
            nonFinite += Voxels.ZeroNonFinite(slice);
            negatives |= Voxels.ZeroNegative(slice);
            var whole = new Box(new(0, 0, z), Bounds.Size with { Z = 1 });
            Box used = Voxels.NonZeroBounds(slice, whole);
            var patch = new Voxels(used, 1, room.Take((int)used.Count));
            Voxels.Copy<float>(slice, whole, patch.Values, patch.Box);
            patches.Add(patch);
        });

        Box occupied = patches.Aggregate(default(Box), (all, next) => all.Union(next.Box));
        Voxels density = Voxels.Zeros(crop(occupied), 1, allocate);
        foreach (Voxels patch in patches)
            Voxels.Copy<float>(patch.Values, patch.Box, density.Values, density.Box);
        return density with { NonFinite = nonFinite, HadNegatives = negatives };
    }

    protected override Voxels Load(Box box, Func<int, Memory<float>>? allocate)
    {
        Voxels voxels = Voxels.Zeros(box, Components, allocate);
        Box part = box.Intersect(Bounds);
        ReadSlices((z, slice) =>
        {
            if (!part.IsEmpty && z >= part.Min.Z && z < part.Max.Z)
                Deinterleave(slice, z, part, voxels);
        });

        bool[]? known = Bounds.Contains(box) ? null : new bool[box.Count];
        if (known is not null)
            Voxels.Fill(known, box, part, true);
        return voxels with { Known = known, NonFinite = Voxels.ZeroNonFinite(voxels.Values) };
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

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Deinterleave(ReadOnlySpan<float> slice, int z, Box part, Voxels voxels)
    {
        int width = Bounds.Size.X, stride = Components;
        for (int component = 0; component < stride; component++)
        {
            Span<float> plane = voxels.Plane(component);
            for (int y = part.Min.Y; y < part.Max.Y; y++)
            {
                ReadOnlySpan<float> from = slice[((y * width + part.Min.X) * stride + component)..];
                Span<float> to = plane.Slice(voxels.Box.IndexOf(part.Min.X, y, z), part.Size.X);
                for (int x = 0; x < to.Length; x++)
                    to[x] = from[x * stride];
            }
        }
    }
}
