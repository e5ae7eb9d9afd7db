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

    /// <summary>The density and the fields, over one region that holds both the smoke and the flame.</summary>
    public (Voxels Density, List<SmokeField> Fields) Read(
        StoredGrid? density, IReadOnlyList<(string Name, StoredGrid? Grid)> fields)
    {
        StoredGrid? fire = fields.FirstOrDefault(field => field.Name == SmokeField.Flame).Grid;
        using Amount flame = Positive(SmokeField.Flame, fire, grid => space.FromGrid(grid, anchor));
        using Amount smoke = Positive("density", density, _ => space.FileToSequence);
        Region region = Crop(smoke.Occupied.Concat(flame.Occupied));

        Voxels Field(string name, StoredGrid? grid) => name == SmokeField.Flame ? flame.Over(region, allocate)
            : grid is null ? Voxels.Zeros(region, 1, allocate)
            : Over(name, grid, region, allocate);
        return (
            InvalidFileException.Guard((density ?? fire ?? anchor).Path, () => smoke.Over(region, allocate)),
            [.. fields.Select(each => new SmokeField(each.Name, Field(each.Name, each.Grid).Memory, true))]);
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
        ? new Amount(new Patches(1), default)
        : InvalidFileException.Guard(grid.Path, () =>
        {
            Affine toSequence = place(grid);
            Int3? shift = toSequence.AsShift();
            Patches stored = grid.ReadDensity();
            if (Dense && grid is VdbGrid)
                Limits.CheckSparseness(stored.Occupied);
            if (shift is { } by && !domain.Contains(Box.Round(stored.Occupied).Shift(by)))
                warnings.Add($"{grid.Path} has density outside the bounds it declares, which is left out");
            Warn(name, stored.NonFinite, stored.HadNegatives);
            if (shift is not null)
                return new Amount(stored, shift.Value);
            using (stored)
                return new Amount(Resampled(stored, toSequence), default);
        });

    private Patches Resampled(Patches stored, Affine toSequence)
    {
        Region region = Region.Round(stored.Occupied.Select(box => toSequence.Cover(box.Grow(1)).Intersect(domain)));
        Voxels voxels = Trilinear.Resample(stored, toSequence.Inverse(), region, null);
        var resampled = new Patches(1);
        foreach (var (block, box) in region.Blocks.Index())
        {
            resampled.Add(box, voxels.Memory.Slice((int)region.Start(block), (int)box.Count));
            resampled.Occupied.Add(Voxels.NonZeroBounds(voxels.Block(block), box));
        }
        return resampled;
    }

    /// <summary>The values over a given region. They may be negative, as a temperature may.</summary>
    private Voxels Over(string name, StoredGrid grid, Region region, Func<int, Memory<float>>? into)
    {
        Voxels voxels = InvalidFileException.Guard(grid.Path, () =>
        {
            Affine toGrid = space.FromGrid(grid, anchor).Inverse();
            if (toGrid.AsShift() is { } shift)
                return grid.Read(region.Shift(shift), into) with { Region = region };
            using Patches stored = grid.ReadPatches(toGrid.Cover(region.Bounds));
            return Trilinear.Resample(stored, toGrid, region, into) with { NonFinite = stored.NonFinite };
        });
        Warn(name, voxels.NonFinite, hadNegatives: false);
        return voxels;
    }

    /// <summary>Smoke or flame, and the shift from its indices to the sequence's.</summary>
    private sealed record Amount(Patches Patches, Int3 Shift) : IDisposable
    {
        public IEnumerable<Box> Occupied => Patches.Occupied.Select(box => box.Shift(Shift));

        public Voxels Over(Region region, Func<int, Memory<float>>? into) =>
            Patches.Over(region.Shift(-Shift), into) with { Region = region };

        public void Dispose() => Patches.Dispose();
    }
}
