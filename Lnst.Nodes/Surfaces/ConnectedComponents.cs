using System.Runtime.CompilerServices;

namespace Lnst.Nodes.Surfaces;

/// <summary>
/// The connected bodies of liquid and of air in a field, as <see cref="MarchingCubes"/> parts them: liquid joins
/// across the voxels' faces, and air also across their edges.
/// </summary>
internal sealed class ConnectedComponents
{
    /// <summary>The stretches of liquid or of air along x, in order. Each ends where the next starts.</summary>
    private readonly List<(int Start, bool IsLiquid)> runs = [];

    /// <summary>For each run, an earlier one of its region, or itself if it is the first.</summary>
    private readonly List<int> parents = [];

    /// <param name="field">[z,y,x], with air in its outermost voxels.</param>
    /// <param name="size">Its voxels.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ConnectedComponents(ReadOnlySpan<float> field, Int3 size)
    {
        int[] rows = new int[size.Y * size.Z + 1];
        for (int row = 0; row < rows.Length - 1; rows[++row] = runs.Count)
        {
            for (int first = row * size.X, at = first; at < first + size.X; at++)
            {
                if (at == first || field[at] > ColourField.Level != field[at - 1] > ColourField.Level)
                    runs.Add((at, field[at] > ColourField.Level));
            }
        }

        parents.AddRange(Enumerable.Range(0, runs.Count));
        runs.Add((field.Length, false));

        // A step off one side lands on the opposite one, which is the same outer air.
        (int Back, bool IsDiagonal)[] earlier = [(1, false), (size.Y, false), (size.Y - 1, true), (size.Y + 1, true)];
        foreach (var (back, isDiagonal) in earlier)
        {
            for (int row = back; row < rows.Length - 1; row++)
            {
                for (int own = rows[row]; own < rows[row + 1]; own++)
                {
                    for (int other = rows[row - back]; other < rows[row - back + 1]; other++)
                        JoinIfTouching(own, other, back * size.X, isDiagonal);
                }
            }
        }
    }

    /// <summary>
    /// The stretches of voxels over which neither field's region changes. A region is named by its first run.
    /// </summary>
    public List<(Range Voxels, int Own, int Theirs)> Overlay(ConnectedComponents other)
    {
        var pieces = new List<(Range, int, int)>();
        for (int own = 0, theirs = 0, start = 0; own < parents.Count;)
        {
            int end = Math.Min(runs[own + 1].Start, other.runs[theirs + 1].Start);
            pieces.Add((start..end, Root(own), other.Root(theirs)));
            own += runs[own + 1].Start == end ? 1 : 0;
            theirs += other.runs[theirs + 1].Start == end ? 1 : 0;
            start = end;
        }

        return pieces;
    }

    public bool IsLiquid(int region) => runs[region].IsLiquid;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void JoinIfTouching(int own, int other, int shift, bool isDiagonal)
    {
        int overlap = Math.Min(runs[own + 1].Start, runs[other + 1].Start + shift)
            - Math.Max(runs[own].Start, runs[other].Start + shift);
        if (IsLiquid(own) != IsLiquid(other) || (IsLiquid(own) && isDiagonal))
            return;
        if (overlap > 0 || (overlap == 0 && !IsLiquid(own) && !isDiagonal))
            parents[Math.Max(Root(own), Root(other))] = Math.Min(Root(own), Root(other));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Root(int run)
    {
        while (parents[run] != run)
            run = parents[run] = parents[parents[run]];
        return run;
    }
}
