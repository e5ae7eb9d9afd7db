namespace Lnst.Nodes;

/// <summary>
/// Large smoke can be stylized at half its resolution. The coarse volume remembers the full one, and its stylization
/// goes back onto that, so the files keep the input's voxels and its fine detail.
/// </summary>
internal static class Coarse
{
    /// <summary>A carving cannot be taken back from voxels that are more than this many times as wide.</summary>
    public const int Most = 4;

    private const int LeastSide = 8;

    public static bool CanHalve(Int3 domain) => domain is { X: >= LeastSide, Y: >= LeastSide, Z: 1 or >= LeastSide };

    /// <summary>The volume on the voxels that will be written.</summary>
    public static Volume AtFullSize(this Volume volume) => volume.Full is null ? volume : volume.Doubled().AtFullSize();

    /// <summary>
    /// The volume on the voxels that it was halved from. A carving is applied to the original there, and any other
    /// change is added to it.
    /// </summary>
    public static Volume Doubled(this Volume volume)
    {
        Volume full = volume.Full!;
        VolumeField Restored(VolumeField coarse)
        {
            VolumeField? original = full.Stored.Fields.GetValueOrDefault(coarse.Name);
            if (coarse.Plain is null || original?.Kind != coarse.Kind)
                return coarse.Map(volume.Enlarged);
            if (coarse.Values is TiledGrid { Finer.Value: { } finer } && finer.Region == full.Region)
                return original with { Values = finer.Stored.Fields[coarse.Name].Values };

            // Where an amount is negative, as some solvers leave it, that is the floor of the result.
            Func<IReadOnlyList<Tensor>, Tensor> sum = coarse.Kind == FieldKind.Amount
                ? x => maximum(x[2] + volume.Enlarged(x[0] - x[1]), x[2].clamp_max(0))
                : x => (x[2] + volume.Enlarged(x[0] - x[1])).clamp(0, 1);
            return original with
            {
                Values = new Formula(sum, coarse.Values, Quantity.Of(coarse.Plain), original.Values),
            };
        }

        return full.With(volume.Stored.Fields.Values.Select(Restored));
    }

    /// <summary>A grid over a coarse volume's region, trilinearly on the voxels that it was halved from.</summary>
    public static Tensor Enlarged(this Volume volume, Tensor grid)
    {
        var (region, ratio) = (volume.Full!.Region, Ratio(volume.Space));
        return grid.dim() == 3 ? volume.Enlarged(grid.unsqueeze(0))[0] : region.Join(block =>
        {
            Box fine = region.Blocks[block], near = Half(fine, ratio).Grow(1).Intersect(volume.Box);
            return Grids.Enlarged(volume.Region.Window(grid, near), fine.Min - near.Times(ratio).Min, fine.Shape());
        });
    }

    public static Volume Halved(this Volume volume)
    {
        var (stored, ratio, axes) = (volume.Stored, Ratio(volume.Space), volume.Space.IsFlat ? 2 : 3);
        Region region = Region.Round(volume.Region.Blocks.Select(block => Half(block, ratio)));
        Tensor ByBlock(Tensor grid, Func<Tensor, Box, Box, Tensor> halve) => region.Join(block =>
        {
            Box coarse = region.Blocks[block], fine = coarse.Times(ratio).Intersect(volume.Box);
            return halve(volume.Region.Window(grid, fine), fine, coarse);
        });

        Tensor Mean(Tensor grid) => ByBlock(grid, (part, fine, coarse) =>
        {
            for (int axis = axes - 1; axis >= 0; axis--)
                part = PairSums(part, -1 - axis, fine.Min[axis] & 1, coarse.Size[axis]);
            return part.div_(1 << axes);
        });

        // A coarse face takes the velocity of one fine face in it. Where the first lies outside the box, edges repeat.
        Tensor Faces(Tensor part, Box fine, Box coarse)
        {
            for (int axis = axes - 1; axis >= 0; axis--)
                part = EveryOther(part, -1 - axis, fine.Size[axis] > 1 ? fine.Min[axis] & 1 : 0);
            long Missing(int axis) => coarse.Size[axis] - part.size(-1 - axis);
            return F.pad(
                (part / 2).unsqueeze(0), [Missing(0), 0, Missing(1), 0, Missing(2), 0], PaddingModes.Replicate)[0];
        }

        VolumeField Averaged(VolumeField fine) => fine.WithPlain(fine.Kind == FieldKind.Amount
            ? Mean(fine.Values.Value)
            : Mixing.Filtered(fine.Values.Value, stored.Plain, volume.Space, Mean));
        Tensor? velocity = stored.Velocity is null ? null : ByBlock(stored.Velocity, Faces);
        return new Volume(
            Halved(volume.Space), volume.Placement,
                new FieldSet(region, stored.Fields.Values.Select(Averaged), velocity))
        {
            Full = volume.With(stored.Fields.Values),
        };
    }

    /// <summary>The space of a coarse copy.</summary>
    public static Space Halved(Space space) => space with
    {
        Domain = Half(space.Domain, Ratio(space)),
        Coarsening = 2 * space.Coarsening,
        Thickness = space.Thickness / 2,
    };

    /// <summary>The fine voxels in a coarse one, along each axis.</summary>
    public static Int3 Ratio(Space space) => new(2, 2, space.IsFlat ? 1 : 2);

    /// <summary>The coarse voxels that cover some fine ones.</summary>
    public static Box Half(Box cells, Int3 ratio)
    {
        Int3 Below(Int3 at) => new(at.X >> 1, at.Y >> 1, at.Z >> ratio.Z - 1);
        return Box.Between(Below(cells.Min), Below(cells.Max + ratio - new Int3(1)));
    }

    /// <summary>
    /// The sums of pairs of voxels along an axis. With a lead of 1 the first pair lacks its first voxel.
    /// </summary>
    private static Tensor PairSums(Tensor grid, int dim, int lead, int count)
    {
        long[] shape = [.. grid.shape];
        shape[^-dim] = count;
        Tensor sums = zeros(shape, device: grid.device);
        for (int first = 0; first < Math.Min(2, grid.size(dim)); first++)
        {
            Tensor cells = EveryOther(grid, dim, first);
            sums.narrow(dim, (first + lead) / 2, cells.size(dim)).add_(cells);
        }

        return sums;
    }

    private static Tensor EveryOther(Tensor grid, int dim, int first) => grid.slice(dim, first, grid.size(dim), 2);
}
