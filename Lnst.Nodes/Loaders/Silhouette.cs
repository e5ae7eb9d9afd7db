using System.Runtime.CompilerServices;

namespace Lnst.Nodes.Loaders;

/// <summary>Measures how wide smoke looks, which tells a trail from a cloud.</summary>
internal static class Silhouette
{
    /// <summary>Silhouettes are drawn on squares of 4 x 4 voxels, which closes the gaps between wisps.</summary>
    private const int Shift = 2;

    /// <summary>
    /// In voxels: twice the area over the perimeter, which is a strip's width, of the widest of the three silhouettes
    /// along the axes. It is infinite if there is no smoke above the threshold.
    /// </summary>
    public static float Width(SmokeFrame? frame, float threshold)
    {
        HashSet<(int, int)>[] views = [[], [], []];
        for (int block = 0; block < frame?.Region.Blocks.Count; block++)
            Draw(frame.Density.Span[(int)frame.Region.Start(block)..], frame.Region.Blocks[block], threshold, views);
        return views[0].Count == 0
            ? float.PositiveInfinity
            : views.Max(view => 2 * view.Count / Perimeter(view)) * (1 << Shift);
    }

    /// <summary>Every other voxel along each axis is enough.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Draw(ReadOnlySpan<float> density, Box box, float threshold, HashSet<(int, int)>[] views)
    {
        for (int z = box.Min.Z; z < box.Max.Z; z += 2)
        {
            for (int y = box.Min.Y; y < box.Max.Y; y += 2)
            {
                ReadOnlySpan<float> row = density.Slice(box.IndexOf(box.Min.X, y, z), box.Size.X);
                for (int at = 0, last = int.MinValue; at < row.Length; at += 2)
                {
                    int column = box.Min.X + at >> Shift;
                    if (row[at] <= threshold || column == last)
                        continue;
                    last = column;
                    views[0].Add((y >> Shift, z >> Shift));
                    views[1].Add((column, z >> Shift));
                    views[2].Add((column, y >> Shift));
                }
            }
        }
    }

    /// <summary>By Crofton's formula with lines in four directions, so that a slanted edge counts as it is.</summary>
    private static float Perimeter(HashSet<(int X, int Y)> squares)
    {
        int Exits(int x, int y) => squares.Count(at => !squares.Contains((at.X + x, at.Y + y)));
        return MathF.PI / 4 * (Exits(1, 0) + Exits(0, 1) + (Exits(1, 1) + Exits(1, -1)) / MathF.Sqrt(2));
    }
}
