namespace Lnst.Formats;

/// <summary>
/// Finds the strays of a VDB sequence: tiny clumps of voxels far outside the bounds of all the rest, which is the
/// body. The body starts as the large clumps and takes in whatever is near it, so the order of the search does not
/// matter, and a frame whose declared bounds are near it need not be read.
/// </summary>
internal sealed class StraySearch
{
    /// <summary>A larger clump is a puff, wherever it is.</summary>
    private const int MostVoxels = 500;

    /// <summary>Of the sequence's voxels, for all strays together.</summary>
    private const double LargestShare = 0.01;

    /// <summary>A stray is half the body's length away from it, but that distance is kept within these.</summary>
    private const int LeastGap = 128, LargestGap = 1000;

    /// <summary>Leaves are one clump if the cubes of this power of two that they are in touch.</summary>
    private const int CubeLog2 = 5;

    private readonly List<Clump> strays = [];
    private readonly Dictionary<StoredGrid, Box> kept = [];
    private Box body;

    /// <summary>The voxels that are not far from the body.</summary>
    private Box Near => body.Grow(Math.Clamp(Longest(body) / 2, LeastGap, LargestGap));

    /// <summary>For each grid that has strays, the bounds of its other voxels in its own indices.</summary>
    /// <param name="grids">The density and the flame of all frames, each with its map to the sequence.</param>
    public static Dictionary<StoredGrid, Box> Bodies(IReadOnlyList<(VdbGrid Grid, Affine ToSequence)> grids)
    {
        var search = new StraySearch();
        var open = new List<(VdbGrid Grid, Affine ToSequence)>();
        foreach (var (grid, toSequence) in grids.Where(each => !each.Grid.Bounds.IsEmpty))
        {
            if (grid.StatedBody is null && HasRoom(grid))
                open.Add((grid, toSequence));
            else
                search.Keep(Whole(grid, toSequence, grid.StatedBody ?? grid.Bounds));
        }

        // The largest frames come first, since they spare most others from being read.
        foreach (var (grid, toSequence) in open.OrderBy(each => each.Grid.Storage.Start - each.Grid.Storage.End))
            search.Add(grid, toSequence);
        search.Settle(() => grids.Sum(each => (double)Try(() => each.Grid.ActiveCount)));

        IEnumerable<VdbGrid> stated = grids.Select(each => each.Grid).Where(grid => grid.StatedBody is not null);
        return search.body.IsEmpty ? [] : search.strays.Select(stray => stray.Grid).Concat(stated).Distinct()
            .ToDictionary(grid => grid, grid => search.kept.GetValueOrDefault(grid));
    }

    private static int Longest(Box box) => Math.Max(box.Size.X, Math.Max(box.Size.Y, box.Size.Z));

    /// <summary>Whether the voxels that the header counts would fit into its bounds with a gap between them.</summary>
    private static bool HasRoom(VdbGrid grid)
    {
        int length = Longest(grid.Bounds);
        return grid.StatedCount is not ({ } count and > MostVoxels)
            || (double)grid.Bounds.Count / length * (length - LeastGap) > count * (1 - LargestShare);
    }

    private static Clump Whole(VdbGrid grid, Affine toSequence, Box box) =>
        new(grid, box, toSequence.Cover(box), long.MaxValue);

    /// <summary>A damaged tree is reported when its frame is read.</summary>
    private static T? Try<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (InvalidFileException)
        {
            return default;
        }
    }

    private static List<Clump> Clumps(VdbGrid grid, Affine toSequence, VdbTree tree)
    {
        var cubes = new Dictionary<Int3, (Box Box, long Count)>();
        foreach (var (box, count) in tree.Active.Where(part => part.Count > 0))
        {
            var cube = new Int3(box.Min.X >> CubeLog2, box.Min.Y >> CubeLog2, box.Min.Z >> CubeLog2);
            var earlier = cubes.GetValueOrDefault(cube);
            cubes[cube] = (earlier.Box.Union(box), earlier.Count + count);
        }

        var clumps = new List<Clump>();
        foreach (Int3 seed in cubes.Keys.ToArray().Where(cubes.ContainsKey))
        {
            (Box Box, long Count) all = default;
            for (var left = new Stack<Int3>([seed]); left.TryPop(out Int3 cube);)
            {
                if (!cubes.Remove(cube, out var part))
                    continue;
                all = (all.Box.Union(part.Box), all.Count + part.Count);
                for (int i = 0; i < 27; i++)
                    left.Push(cube + new Int3(i % 3 - 1, i / 3 % 3 - 1, i / 9 - 1));
            }
            clumps.Add(new Clump(grid, all.Box, toSequence.Cover(all.Box), all.Count));
        }
        return clumps;
    }

    private void Add(VdbGrid grid, Affine toSequence)
    {
        Clump whole = Whole(grid, toSequence, grid.Bounds);
        List<Clump>? clumps = Near.Contains(whole.Place) ? null : Try(() =>
            InvalidFileException.Guard(grid.Path, () => grid.WithTree((tree, _) => Clumps(grid, toSequence, tree))));

        // What lies outside the declared bounds is no part of the domain in any case.
        foreach (Clump clump in clumps?.TrueForAll(each => grid.Bounds.Contains(each.Box)) == true ? clumps : [whole])
        {
            if (clump.Count > MostVoxels)
                Keep(clump);
            else
                strays.Add(clump);
        }
    }

    /// <summary>Takes in the near clumps, and then the largest of the others while they are too many.</summary>
    private void Settle(Func<double> countAll)
    {
        double? allowed = null;
        while (strays.Count > 0)
        {
            Box near = Near;
            HashSet<Clump> taken = [.. strays.Where(clump => !clump.Place.Intersect(near).IsEmpty)];
            if (taken.Count == 0)
            {
                if (!body.IsEmpty && strays.Sum(clump => clump.Count) <= (allowed ??= LargestShare * countAll()))
                    return;
                long most = strays.Max(clump => clump.Count);
                taken.UnionWith(strays.Where(clump => clump.Count == most));
            }
            strays.RemoveAll(taken.Contains);
            foreach (Clump clump in taken)
                Keep(clump);
        }
    }

    private void Keep(Clump clump)
    {
        kept[clump.Grid] = kept.GetValueOrDefault(clump.Grid).Union(clump.Box);
        body = body.Union(clump.Place);
    }

    /// <summary>Some voxels of a grid, with their bounds in its own indices and in the sequence's.</summary>
    private sealed record Clump(StoredGrid Grid, Box Box, Box Place, long Count);
}
