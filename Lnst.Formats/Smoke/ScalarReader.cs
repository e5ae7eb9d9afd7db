namespace Lnst.Formats;

/// <summary>Brings one frame's scalar grids onto the voxels of its sequence.</summary>
/// <param name="domain">The sequence's.</param>
/// <param name="space">The frame's place in it.</param>
/// <param name="anchor">The grid that the others' resolutions are relative to.</param>
/// <param name="warnings">Gets what was wrong with the values.</param>
/// <param name="allocate">See <see cref="SmokeCache.Read"/>.</param>
internal sealed class ScalarReader(
    Box domain, FrameSpace space, StoredGrid anchor, List<string> warnings, Func<int, Memory<float>>? allocate)
{
    private const int Margin = 4;

    /// <summary>Whether the region must be one block.</summary>
    public bool Dense { get; init; }

    /// <summary>Whether what lies outside the domain is strays, and not an error of the file.</summary>
    public bool HasStrays { get; init; }

    /// <summary>The density and the fields, over one region that holds both the smoke and the flame.</summary>
    public (Voxels Density, List<SmokeField> Fields, StrayVoxels StrayVoxels) Read(
        StoredGrid? density, IReadOnlyList<(string Name, StoredGrid? Grid)> fields)
    {
        StoredGrid? fire = fields.FirstOrDefault(field => field.Name == SmokeField.Flame).Grid;
        using Amount flame = Positive(SmokeField.Flame, fire, grid => space.FromGrid(grid, anchor));
        using Amount smoke = Positive("density", density, _ => space.FileToSequence);
        Voxels Field(string name, StoredGrid? grid, Region over, Func<int, Memory<float>>? into) =>
            name == SmokeField.Flame ? flame.Over(over, into)
            : grid is null ? Voxels.Zeros(over, 1, into)
            : Over(grid, over, into);

        return InvalidFileException.Guard((density ?? fire ?? anchor).Path, () =>
        {
            Box[] occupied = [.. smoke.Occupied, .. flame.Occupied];
            Region region = Crop(occupied);
            Voxels values = smoke.Over(region, allocate);
            var amounts = new List<SmokeField>();
            foreach (var (name, grid) in fields)
            {
                Voxels field = Field(name, grid, region, allocate);
                Warn(name, field.NonFinite, hadNegatives: false);
                amounts.Add(new SmokeField(name, field.Memory, IsAmount: true));
            }
            if (!HasStrays)
                return (values, amounts, StrayVoxels.None);

            Region far = Region.Round(occupied.Where(box => !domain.Contains(box)).Select(box => box.Grow(Margin)));
            var farFields = fields.ToDictionary(
                each => each.Name, each => StrayVoxels.Outside(domain, Field(each.Name, each.Grid, far, null)));
            return (values, amounts, new StrayVoxels(StrayVoxels.Outside(domain, smoke.Over(far, null)), farFields));
        });
    }

    private Region Crop(IEnumerable<Box> occupied)
    {
        Box[] near = [.. occupied.Select(box => box.Grow(Margin).Intersect(domain)).Where(box => !box.IsEmpty)];
        return near.Length == 0 ? new Region(new Box(domain.Min, new Int3(2 * Margin)).Intersect(domain))
            : Dense ? new Region(Box.Round(near))
            : Region.Round(near);
    }

    private void Warn(string name, long nonFinite, bool hadNegatives)
    {
        if (nonFinite > 0)
            warnings.Add($"{nonFinite} NaN or infinite {name} values read as 0");
        if (hadNegatives)
            warnings.Add($"Negative {name} values count as empty.");
    }

    /// <summary>The positive values of a grid, or none if there is no grid.</summary>
    private Amount Positive(string name, StoredGrid? grid, Func<StoredGrid, Affine> place) => grid is null
        ? new Amount(new GridPatches(1), default)
        : InvalidFileException.Guard(grid.Path, () =>
        {
            Affine toSequence = place(grid);
            Int3? shift = toSequence.AsShift();
            GridPatches stored = grid.ReadDensity();
            ILookup<bool, Box> isStray = stored.Occupied.ToLookup(
                box => HasStrays && toSequence.Cover(box).Intersect(domain).IsEmpty);
            if (Dense && grid is VdbGrid)
                Limits.CheckSparseness([.. isStray[false]]);
            if (shift is { } by && !domain.Contains(Box.Round(isStray[false]).Shift(by)))
                warnings.Add($"{grid.Path} has density outside the bounds it declares, which is left out");
            Warn(name, stored.NonFinite, stored.HadNegatives);
            if (shift is not null)
                return new Amount(stored, shift.Value);

            var resampled = new GridPatches(1);
            using (stored)
            {
                Box Reach(Box box) => toSequence.Cover(box.Grow(1));
                Resample(stored, toSequence, isStray[false].Select(box => Reach(box).Intersect(domain)), resampled);
                Resample(stored, toSequence, isStray[true].Select(Reach), resampled);
            }
            return new Amount(resampled, default);
        });

    private static void Resample(GridPatches stored, Affine toSequence, IEnumerable<Box> boxes, GridPatches into)
    {
        Voxels voxels = Trilinear.Resample(stored, toSequence.Inverse(), Region.Round(boxes), null);
        float[] values = new float[VdbTree.LeafSlots];
        foreach (var (block, box) in voxels.Region.Blocks.Index())
        {
            foreach (Box tile in box.Tiles())
            {
                Array.Clear(values);
                Voxels.Copy<float>(voxels.Block(block), box, values, tile);
                into.AddPositive(tile, values);
            }
        }
    }

    /// <summary>The values over a given region. They may be negative, as a temperature may.</summary>
    private Voxels Over(StoredGrid grid, Region region, Func<int, Memory<float>>? into) =>
        InvalidFileException.Guard(grid.Path, () =>
        {
            Affine toGrid = space.FromGrid(grid, anchor).Inverse();
            if (toGrid.AsShift() is { } shift)
                return grid.Read(region.Shift(shift), into) with { Region = region };
            using GridPatches stored = grid.ReadPatches(toGrid.Cover(region.Bounds));
            return Trilinear.Resample(stored, toGrid, region, into) with { NonFinite = stored.NonFinite };
        });

    /// <summary>Smoke or flame, and the shift from its indices to the sequence's.</summary>
    private sealed record Amount(GridPatches GridPatches, Int3 Shift) : IDisposable
    {
        public IEnumerable<Box> Occupied => GridPatches.Occupied.Select(box => box.Shift(Shift));

        public Voxels Over(Region region, Func<int, Memory<float>>? into) =>
            GridPatches.Over(region.Shift(-Shift), into) with { Region = region };

        public void Dispose() => GridPatches.Dispose();
    }
}
