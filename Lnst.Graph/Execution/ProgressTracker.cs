using System.Diagnostics;

namespace Lnst.Graph;

/// <summary>Counts finished calls, and estimates the time left from what each node's calls have cost so far.</summary>
internal sealed class ProgressTracker
{
    private readonly Lock gate = new();
    private readonly long started = Stopwatch.GetTimestamp();
    private readonly RunJournal journal;
    private readonly Dictionary<Stage, (TimeSpan Time, int Done, int Left)> computing;
    private readonly Dictionary<int, int> callsLeftAtFrame;
    private readonly int callCount;
    private int callsDone;
    private int framesDone;

    public ProgressTracker(IReadOnlyList<Stage> stages, RunJournal journal)
    {
        this.journal = journal;
        computing = stages.ToDictionary(
            stage => stage,
            stage => (TimeSpan.Zero, 0, stage.FramesTo(FrameAction.Compute).Length));
        callCount = stages.Sum(stage => stage.Frames.Length);
        callsLeftAtFrame = stages.Where(stage => !stage.Plan.IsConstant)
            .SelectMany(stage => stage.Frames).CountBy(frame => frame).ToDictionary();

        // Above an offset, frames have numbers that are not the run's.
        int[] shown = [.. FrameAssignment.Ends(stages).Where(s => !s.Plan.IsConstant).SelectMany(s => s.Frames)];
        foreach (int frame in callsLeftAtFrame.Keys.Except(shown).ToArray())
            callsLeftAtFrame.Remove(frame);
    }

    public void Count(Stage stage, int index, TimeSpan elapsed)
    {
        lock (gate)
        {
            stage.CountFrame();
            if (stage.ActionAt(index) == FrameAction.Compute && computing[stage] is var (time, done, left))
                computing[stage] = (time + elapsed, done + 1, left - 1);
            callsDone++;
            if (stage.FrameAt(index) is { } frame && callsLeftAtFrame.ContainsKey(frame)
                && --callsLeftAtFrame[frame] == 0)
            {
                framesDone++;
            }

            journal.Publish(
                new RunProgress((double)callsDone / callCount, framesDone, callsLeftAtFrame.Count, Remaining()));
        }
    }

    private TimeSpan? Remaining()
    {
        double done = 0;
        double left = 0;
        foreach ((Stage stage, (TimeSpan time, int calls, int callsLeft)) in computing)
        {
            // Stages ahead of the first window are most of the cost. Those behind it start late, and are left out
            // until they do, so that the estimate need not wait for them.
            if (calls == 0 && callsLeft > 0 && stage.Lag == 0)
                return null;
            done += time.TotalSeconds;
            left += time.TotalSeconds / Math.Max(1, calls) * callsLeft;
        }

        // Scaling by the wall clock accounts for the lanes' overlap.
        return done > 0 ? Stopwatch.GetElapsedTime(started) * (left / done) : null;
    }
}
