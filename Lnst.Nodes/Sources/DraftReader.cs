namespace Lnst.Nodes.Sources;

/// <summary>
/// Reads large smoke for a draft. The velocity takes most of the time, and changes little from frame to frame, so
/// six frames share that of their third. The groups are the sequence's own, whichever frames a run asks for.
/// </summary>
/// <param name="frames">All frames of the sequence.</param>
/// <param name="read">Reads a frame and halves it, with its velocity or without.</param>
/// <param name="compute">Reads the next group's velocity beside the run.</param>
internal sealed class DraftReader(IReadOnlyList<int> frames, Func<int, bool, Volume> read, Compute compute)
    : IDisposable
{
    private const int Group = 6;
    private const int Third = 2;

    /// <summary>The frames whose velocity is held or being read.</summary>
    private readonly Dictionary<int, Task<HeldVolume?>> donors = [];

    /// <summary>The first index, from a given one on, of a frame that shares its velocity.</summary>
    public static int DonorFrom(int index) => index + (Group + Third - index % Group) % Group;

    /// <param name="frame">The frame.</param>
    /// <param name="goesOn">Whether the run has a later frame.</param>
    public Volume Read(int frame, bool goesOn)
    {
        int index = frames.Index().First(each => each.Item == frame).Index;
        int DonorOf(int place) => frames[Math.Min(place / Group * Group + Third, frames.Count - 1)];
        var (donor, next) = (DonorOf(index), DonorOf(Math.Min(index + Group / 2, frames.Count - 1)));
        foreach (int stale in donors.Keys.Except([donor, next]).ToArray())
            Drop(stale);
        Task<HeldVolume?> wanted = Start(donor);
        if (goesOn)
            _ = Start(next);

        Volume? own = frame == donor ? null : read(frame, false);
        if (wanted.GetAwaiter().GetResult()?.Volume is not { Velocity: { } velocity } shared)
            return read(frame, true);
        own ??= shared;
        return new Volume(own, own.Fields.Values, Spread(velocity, shared.Box, own.Box));
    }

    public void Dispose()
    {
        foreach (int frame in donors.Keys.ToArray())
            Drop(frame);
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

    // A damaged frame that the run leaves out must not stop it.
    private Task<HeldVolume?> Start(int frame) =>
        donors.GetValueOrDefault(frame) ?? (donors[frame] = compute.Aside(() =>
            Faults.OrNull(() => read(frame, true)) is { } found ? new HeldVolume(found) : null));

    private void Drop(int frame)
    {
        donors.Remove(frame, out Task<HeldVolume?>? task);
        Task.WaitAny(task!);
        if (task!.IsCompletedSuccessfully)
            task.Result?.Dispose();
    }
}
