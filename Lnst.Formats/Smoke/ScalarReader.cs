namespace Lnst.Formats;

/// <summary>Brings one frame's scalar grids onto the cells of its sequence.</summary>
/// <param name="domain">The sequence's.</param>
/// <param name="space">The frame's place in it.</param>
/// <param name="anchor">The grid that the others' resolutions are relative to.</param>
/// <param name="warnings">Gets what was wrong with the values.</param>
/// <param name="allocate">See <see cref="SmokeCache.Read"/>.</param>
internal sealed class ScalarReader(
    Box domain, FrameSpace space, StoredGrid anchor, List<string> warnings, Func<int, Memory<float>>? allocate)
{
    private const int Margin = 4;

    /// <summary>The density and the fields, over one box that holds both the smoke and the flame.</summary>
    public (Voxels Density, List<SmokeField> Fields) Read(
        StoredGrid? density, IReadOnlyList<(string Name, StoredGrid? Grid)> fields)
    {
        Voxels? flame = fields.FirstOrDefault(field => field.Name == SmokeField.Flame).Grid is { } fire
            ? Warned(SmokeField.Flame, fire, () => Cropped(fire, space.FromGrid(fire, anchor), default, null))
            : null;
        Box burning = flame is null ? default : Voxels.NonZeroBounds(flame.Values, flame.Box);
        Voxels smoke = density is null
            ? Voxels.Zeros(Crop(burning), 1, allocate)
            : Warned("density", density, () => Cropped(density, space.FileToSequence, burning, allocate));

        Voxels Field(string name, StoredGrid? grid) => grid is null || name == SmokeField.Flame
            ? Placed(grid is null ? null : flame, smoke.Box, allocate)
            : Warned(name, grid, () => Over(grid, smoke.Box));
        return (smoke, [.. fields.Select(each => new SmokeField(each.Name, Field(each.Name, each.Grid).Memory, true))]);
    }

    private static Voxels Placed(Voxels? values, Box box, Func<int, Memory<float>>? into)
    {
        Voxels placed = Voxels.Zeros(box, 1, into);
        if (values is not null)
            Voxels.Copy<float>(values.Values, values.Box, placed.Values, box);
        return placed;
    }

    private Voxels Warned(string name, StoredGrid grid, Func<Voxels> read)
    {
        Voxels voxels = InvalidFileException.Guard(grid.Path, read);
        if (voxels.NonFinite > 0)
            warnings.Add($"{voxels.NonFinite} NaN or infinite {name} values read as 0");
        if (voxels.HadNegatives)
            warnings.Add($"Negative {name} values count as empty.");
        return voxels;
    }

    private Box Crop(Box occupied) => occupied.Grow(Margin).Intersect(domain) is { IsEmpty: false } box
        ? box
        : new Box(domain.Min, new Int3(2 * Margin)).Intersect(domain);

    /// <summary>The positive values, over a box round them and round some other cells.</summary>
    private Voxels Cropped(StoredGrid grid, Affine toSequence, Box others, Func<int, Memory<float>>? into)
    {
        if (toSequence.AsShift() is { } shift)
        {
            Voxels shifted = grid.ReadDensity(occupied =>
            {
                if (!domain.Contains(occupied.Shift(shift)))
                    warnings.Add($"{grid.Path} has density outside the bounds it declares, which is left out");
                return Crop(occupied.Shift(shift).Union(others)).Shift(-shift);
            }, into);
            return shifted with { Box = shifted.Box.Shift(shift) };
        }

        Voxels stored = grid.ReadDensity(occupied => occupied);
        Voxels resampled = Voxels.Zeros(Crop(toSequence.Cover(stored.Box.Grow(1))), 1);
        stored.Resample(0, toSequence.Inverse(), resampled.Box, resampled.Values, known: null);
        Box box = Crop(Voxels.NonZeroBounds(resampled.Values, resampled.Box).Union(others));
        return Placed(resampled, box, into) with { NonFinite = stored.NonFinite, HadNegatives = stored.HadNegatives };
    }

    /// <summary>The values over a given box. They may be negative, as a temperature may.</summary>
    private Voxels Over(StoredGrid grid, Box box)
    {
        Affine toGrid = space.FromGrid(grid, anchor).Inverse();
        if (toGrid.AsShift() is { } shift)
            return grid.Read(box.Shift(shift), allocate) with { Box = box };
        Voxels stored = grid.Read(toGrid.Cover(box)), resampled = Voxels.Zeros(box, 1, allocate);
        stored.Resample(0, toGrid, box, resampled.Values, known: null);
        return resampled with { NonFinite = stored.NonFinite };
    }
}
