namespace Lnst.Nodes.Sources;

/// <summary>
/// Reads large smoke for a draft. The velocity takes most of the time, and changes little from frame to frame, so
/// six frames share that of their third. The groups are the sequence's own, whichever frames a run asks for.
/// </summary>
/// <param name="frames">All frames of the sequence.</param>
/// <param name="read">Reads a frame at full size, with its velocity or without.</param>
internal sealed class DraftReader(IReadOnlyList<int> frames, Func<int, bool, Volume> read) : IDisposable
{
    private const int Group = 6;

    private (int Frame, Volume Volume, IDisposable Lease)? last;

    public Volume Read(int frame)
    {
        int index = frames.Index().First(each => each.Item == frame).Index;
        int donor = frames[Math.Min(index / Group * Group + 2, frames.Count - 1)];
        if (last?.Frame != donor)
        {
            Dispose();

            // A damaged frame that the run leaves out must not stop it.
            if (Faults.OrNull(() => read(donor, true).Halved()) is { } found)
                last = (donor, found, found.Retain());
        }

        if (last is not var (_, shared, _) || shared.Velocity is null)
            return read(frame, true).Halved();
        if (frame == donor)
            return shared;
        Volume own = read(frame, false).Halved();
        return new Volume(own.Space, own.Box, own.Placement, own.Plain, Spread(shared.Velocity, shared.Box, own.Box))
        {
            Full = own.Full,
        };
    }

    public void Dispose()
    {
        last?.Lease.Dispose();
        last = null;
    }

    /// <summary>A grid over another box. Its edge cells repeat.</summary>
    private static Tensor Spread(Tensor grid, Box from, Box to)
    {
        for (int axis = 2; axis >= 0; axis--)
        {
            if ((from.Min[axis], from.Size[axis]) == (to.Min[axis], to.Size[axis]))
                continue;
            Tensor cells = arange(to.Size[axis], int64, grid.device) + (to.Min[axis] - from.Min[axis]);
            grid = grid.index_select(-1 - axis, cells.clamp_(0, from.Size[axis] - 1));
        }

        return grid;
    }
}
