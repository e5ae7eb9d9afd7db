using Lnst.Nodes.Operators;

namespace Lnst.Nodes;

/// <summary>
/// A draft works on large smoke at half its resolution. The coarse volume remembers the full one, and its stylization
/// goes back onto that, so the files keep the input's cells and its fine detail.
/// </summary>
internal static class Coarse
{
    /// <summary>Smaller smoke would be left too coarse to show a pattern, and is quick as it is.</summary>
    private const int LeastExtent = 192;

    private const int LeastSide = 8;

    public static bool IsLarge(Int3 domain) => Math.Max(domain.X, Math.Max(domain.Y, domain.Z)) >= LeastExtent
        && domain is { X: >= LeastSide, Y: >= LeastSide, Z: 1 or >= LeastSide };

    public static bool IsWanted(Space space, NodeContext context) =>
        context.IsDraft() && space.Coarsening == 1 && IsLarge(space.Domain.Size);

    /// <summary>An unstylized volume as the run's quality would have it.</summary>
    public static Volume ForQuality(this Volume volume, NodeContext context) =>
        IsWanted(volume.Space, context) ? volume.Halved() : volume;

    /// <summary>The volume on the full-size cells: the original there, plus the coarse change.</summary>
    public static Volume AtFullSize(this Volume volume, TensorOperators operators)
    {
        if (volume.Full is not { } full)
            return volume;
        var (lead, shape) = (full.Box.Min - Doubled(volume.Box, volume.Space).Min, full.Box.Shape());
        Tensor Enlarged(Tensor grid) =>
            grid.dim() == 3 ? Enlarged(grid.unsqueeze(0))[0] : Grids.Enlarged(grid, lead, shape);
        VolumeField Restored(VolumeField coarse)
        {
            VolumeField? original = full.Fields.GetValueOrDefault(coarse.Name);
            if (coarse.Plain is null || original?.Kind != coarse.Kind)
                return coarse.Map(Enlarged);
            Func<IReadOnlyList<Tensor>, Tensor> sum = coarse.Kind == FieldKind.Amount
                ? x => operators.AddEnlarged(x[2], x[0] - x[1], lead)
                : x => (x[2] + Enlarged(x[0] - x[1])).clamp(0, 1);
            return original with
            {
                Values = new Formula(sum, coarse.Values, Quantity.Of(coarse.Plain), original.Values),
            };
        }

        return new Volume(full, volume.Fields.Values.Select(Restored));
    }

    public static Volume Halved(this Volume volume)
    {
        Box Half(Box cells) => Box.Between(Map(cells.Min, at => at >> 1), Map(cells.Max, at => (at + 1) >> 1));
        Int3 Map(Int3 at, Func<int, int> map) => new(map(at.X), map(at.Y), volume.Space.IsFlat ? at.Z : map(at.Z));
        Box box = Half(volume.Box);
        int axes = volume.Space.IsFlat ? 2 : 3;
        Tensor Mean(Tensor grid)
        {
            for (int axis = axes - 1; axis >= 0; axis--)
                grid = PairSums(grid, -1 - axis, volume.Box.Min[axis] & 1, box.Size[axis]);
            return grid.div_(1 << axes);
        }

        VolumeField Averaged(VolumeField fine) => fine.WithPlain(fine.Kind == FieldKind.Amount
            ? Mean(fine.Values.Value)
            : Mixing.Filtered(fine.Values.Value, volume.Plain, volume.Space, Mean));

        Tensor? velocity = volume.Velocity;
        for (int axis = axes - 1; axis >= 0; axis--)
        {
            int firstFace = volume.Box.Size[axis] > 1 ? volume.Box.Min[axis] & 1 : 0;
            velocity = velocity is null ? null : EveryOther(velocity, -1 - axis, firstFace);
        }

        // A coarse face takes the velocity of one fine face in it. Where the first lies outside the box, edges repeat.
        if (velocity is not null)
        {
            long Missing(int axis) => box.Size[axis] - velocity.size(-1 - axis);
            velocity = F.pad(
                (velocity / 2).unsqueeze(0), [Missing(0), 0, Missing(1), 0, Missing(2), 0], PaddingModes.Replicate)[0];
        }

        Space space = volume.Space with { Domain = Half(volume.Space.Domain), Coarsening = 2 };
        return new Volume(space, box, volume.Placement, volume.Fields.Values.Select(Averaged), velocity)
        {
            Full = new Volume(volume, volume.Fields.Values),
        };
    }

    /// <summary>
    /// The sums of pairs of cells along an axis. With a lead of 1 the first pair lacks its first cell.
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

    private static Box Doubled(Box box, Space space)
    {
        Int3 Twice(Int3 cells) => cells * 2 is var all && space.IsFlat ? all with { Z = cells.Z } : all;
        return new Box(Twice(box.Min), Twice(box.Size));
    }
}
