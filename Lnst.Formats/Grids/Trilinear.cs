using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Lnst.Formats;

/// <summary>Interpolates a grid at the images of another grid's voxels.</summary>
internal static class Trilinear
{
    /// <summary>Snapping keeps rounding errors from reaching into a neighbour.</summary>
    private const double Snap = 1e-4;

    /// <summary>The voxels of the source that are dense at one time.</summary>
    private const int WindowVoxels = 1 << 17;

    /// <summary>A scalar grid over a region. Where it has no value it counts as zero.</summary>
    public static Voxels Resample(
        GridPatches source, Affine toSource, Region region, Func<int, Memory<float>>? allocate)
    {
        Voxels target = Voxels.Zeros(region, 1, allocate);
        Box Needed(Box piece) => toSource.Cover(piece).Grow(1).Intersect(source.Bounds);
        float[] values = [];
        foreach (var (block, piece) in Pieces(region, piece => Needed(piece).Count))
        {
            if (values.Length < piece.Count)
                values = new float[piece.Count];
            Sample(source.Window(Needed(piece)), 0, toSource, piece, values, known: null);
            Voxels.Copy<float>(values, piece, target.Block(block), region.Blocks[block]);
        }
        return target;
    }

    /// <summary>Cuts a region's blocks into pieces that are small, and that need few voxels of a source.</summary>
    public static IEnumerable<(int Block, Box Piece)> Pieces(Region region, Func<Box, long> needed)
    {
        var left = new Stack<(int, Box)>(region.Blocks.Index().Reverse());
        while (left.TryPop(out var next))
        {
            var (block, piece) = next;
            if (piece.Count <= Region.TileVoxels || Math.Max(piece.Count, needed(piece)) <= WindowVoxels)
            {
                yield return next;
                continue;
            }
            var (x, y, z) = piece.Size;
            Int3 axis = z >= y && z >= x ? new(0, 0, 1) : y >= x ? new(0, 1, 0) : new(1, 0, 0);
            int length = Math.Max(x, Math.Max(y, z));
            left.Push((block, Box.Between(piece.Min + axis * (length / 2), piece.Max)));
            left.Push((block, Box.Between(piece.Min, piece.Max - axis * (length - length / 2))));
        }
    }

    /// <summary>
    /// Interpolates one component of a <see cref="GridPatches.Window"/>. Its unknown voxels take no part, and
    /// <paramref name="known"/> says where any other did; without it, they and the outside count as zero.
    /// </summary>
    public static void Sample(Voxels window, int component, Affine toWindow, Box box, Span<float> target, bool[]? known)
    {
        var (x, y, z, _) = toWindow;
        target[..(int)box.Count].Clear();
        known?.AsSpan(0, (int)box.Count).Clear();
        if (window.Box.IsEmpty)
            return;
        if (new Double3(x.Y, x.Z, y.X).Length + new Double3(y.Z, z.X, z.Y).Length < 1e-12)
            SampleAligned(window, component, toWindow, box, target, known);
        else
            SampleRotated(window, component, toWindow, box, target, known);
    }

    /// <summary>The taps along an axis are the same for all rows, so whole rows are blended first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void SampleAligned(
        Voxels window, int component, Affine toWindow, Box box, Span<float> target, bool[]? known)
    {
        Int3 size = window.Box.Size;
        Double3 first = toWindow.Point(box.Min) - window.Box.Min;
        Taps[] xs = Taps.Along(first.X, toWindow.X.X, box.Size.X, size.X);
        Taps[] ys = Taps.Along(first.Y, toWindow.Y.Y, box.Size.Y, size.Y);
        ReadOnlySpan<float> plane = window.Plane(component);
        double[] sums = new double[size.X], totals = new double[size.X];
        bool sameSize = Math.Abs(toWindow.X.X - 1) < 1e-12;
        int at = 0;
        foreach (Taps z in Taps.Along(first.Z, toWindow.Z.Z, box.Size.Z, size.Z))
        {
            foreach (Taps y in ys)
            {
                bool any = false;
                for (int corner = 0; corner < 4; corner++)
                {
                    var (layer, row) = (z[corner >> 1], y[corner & 1]);
                    int start = (layer.Index * size.Y + row.Index) * size.X;
                    double weight = layer.Weight * row.Weight;
                    ReadOnlySpan<bool> stored = window.Known.AsSpan(start, size.X);
                    if (weight == 0 || !stored.Contains(true))
                        continue;
                    AddRow(plane.Slice(start, size.X), stored, weight, sums, totals);
                    any = true;
                }
                if (any)
                {
                    SampleRow(sums, totals, xs, sameSize, target[at..], known is null ? default : known.AsSpan(at));
                    sums.AsSpan().Clear();
                    totals.AsSpan().Clear();
                }
                at += xs.Length;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddRow(
        ReadOnlySpan<float> values, ReadOnlySpan<bool> stored, double weight, double[] sums, double[] totals)
    {
        var (weights, flagOfLane) = (Vector256.Create(weight), Vector256.Create(1L, 1 << 8, 1 << 16, 1 << 24));
        int i = 0;
        for (; i <= values.Length - 4; i += 4)
        {
            long flags = MemoryMarshal.Read<int>(MemoryMarshal.AsBytes(stored[i..]));
            Vector256<double> unknown = Vector256.Equals(Vector256.Create(flags) & flagOfLane, default).AsDouble();
            Vector256<double> four = Vector256.WidenLower(Vector128.Create(values[i..]).ToVector256());
            (Vector256.Create(sums, i) + weights * four).CopyTo(sums, i);
            (Vector256.Create(totals, i) + Vector256.AndNot(weights, unknown)).CopyTo(totals, i);
        }
        for (; i < values.Length; i++)
            (sums[i], totals[i]) = (sums[i] + weight * values[i], totals[i] + (stored[i] ? weight : 0));
    }

    /// <summary>Between voxels of the same size, neighbours have the same weights, and go four at a time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void SampleRow(
        double[] sums, double[] totals, Taps[] xs, bool sameSize, Span<float> target, Span<bool> known)
    {
        for (int x = 0; x < xs.Length;)
        {
            var (low, lowWeight, high, highWeight) = xs[x];
            if (sameSize && !known.IsEmpty && x + 4 <= xs.Length && high == low + 1 && high + 4 <= sums.Length)
            {
                var four = Vector256.Create(sums, low) * lowWeight + Vector256.Create(sums, high) * highWeight;
                var shares = Vector256.Create(totals, low) * lowWeight + Vector256.Create(totals, high) * highWeight;
                Vector256<double> some = Vector256.GreaterThan(shares, default);
                Vector256.Narrow(four / shares & some, default).GetLower().CopyTo(target[x..]);

                // The product moves each of the four bits into a byte of its own.
                uint flags = some.ExtractMostSignificantBits() * 0x204081 & 0x01010101;
                MemoryMarshal.Write(MemoryMarshal.AsBytes(known[x..]), in flags);
                x += 4;
                continue;
            }
            double sum = lowWeight * sums[low] + highWeight * sums[high];
            double total = lowWeight * totals[low] + highWeight * totals[high];
            if (!known.IsEmpty)
                known[x] = total > 0;
            target[x++] = (float)(known.IsEmpty || total == 0 ? sum : sum / total);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void SampleRotated(
        Voxels window, int component, Affine toWindow, Box box, Span<float> target, bool[]? known)
    {
        Int3 size = window.Box.Size;
        ReadOnlySpan<float> plane = window.Plane(component);
        for (int row = 0, at = 0; row < box.Size.Y * box.Size.Z; row++)
        {
            Double3 position = toWindow.Point(box.Min + new Int3(0, row % box.Size.Y, row / box.Size.Y));
            position -= window.Box.Min;
            for (int i = 0; i < box.Size.X; i++, at++, position += toWindow.X)
            {
                Taps xs = Taps.At(position.X, size.X), ys = Taps.At(position.Y, size.Y);
                Taps zs = Taps.At(position.Z, size.Z);
                double sum = 0, total = 0;
                for (int corner = 0; corner < 8; corner++)
                {
                    var (x, y, z) = (xs[corner & 1], ys[corner >> 1 & 1], zs[corner >> 2]);
                    int from = (z.Index * size.Y + y.Index) * size.X + x.Index;
                    double weight = window.Known![from] ? z.Weight * y.Weight * x.Weight : 0;
                    (sum, total) = (sum + weight * plane[from], total + weight);
                }
                target[at] = (float)(known is null || total == 0 ? sum : sum / total);
                known?[at] = total > 0;
            }
        }
    }

    /// <summary>The two voxels round a position on one axis. One that is outside has index 0 and weight 0.</summary>
    private readonly record struct Taps(int Low, double LowWeight, int High, double HighWeight)
    {
        public (int Index, double Weight) this[int tap] => tap == 0 ? (Low, LowWeight) : (High, HighWeight);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Taps At(double position, int size)
        {
            double low = Math.Floor(position + Snap), part = position - low > Snap ? position - low : 0;
            bool hasLow = low >= 0 && low < size, hasHigh = low >= -1 && low < size - 1;
            return new(hasLow ? (int)low : 0, hasLow ? 1 - part : 0, hasHigh ? (int)low + 1 : 0, hasHigh ? part : 0);
        }

        public static Taps[] Along(double first, double step, int count, int size)
        {
            var taps = new Taps[count];
            for (int i = 0; i < count; i++)
                taps[i] = At(first + i * step, size);
            return taps;
        }
    }
}
