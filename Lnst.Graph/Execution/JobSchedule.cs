namespace Lnst.Graph;

/// <summary>
/// Puts each job in a wave of the <see cref="Pipeline"/>. The ends of the graph take a turn for each frame, and every
/// other job takes the last turn that serves its consumers. So a sequence that starts late is not read early, and kept.
/// </summary>
internal static class JobSchedule
{
    /// <summary>By stage and index. They rise strictly. The stages must have been laid out.</summary>
    public static Dictionary<Stage, int[]> Of(IReadOnlyList<Stage> stages)
    {
        Dictionary<Stage, int[]> waves =
            stages.Where(stage => stage.Plan.IsConstant).ToDictionary(stage => stage, _ => new int[1]);
        foreach (List<Stage> part in FrameAssignment.Parts(stages))
        {
            Dictionary<Stage, int[]> turns = Turns(part);
            int first = turns.Values.SelectMany(each => each).Min();
            foreach (Stage stage in part)
                waves[stage] = Array.ConvertAll(turns[stage], turn => turn - first + stage.Lag);
        }

        return waves;
    }

    private static Dictionary<Stage, int[]> Turns(List<Stage> part)
    {
        Stage[] ends = FrameAssignment.Ends(part);
        int[] timeline = [.. ends.SelectMany(end => end.Frames).Distinct().Order()];
        Dictionary<Stage, int[]> turns = part.ToDictionary(stage => stage, stage => Array.ConvertAll(
            stage.Frames, frame => ends.Contains(stage) ? Array.BinarySearch(timeline, frame) : int.MaxValue));
        foreach (Stage stage in Enumerable.Reverse(part))
        {
            int[] own = turns[stage];
            for (int index = own.Length - 2; index >= 0; index--)
                own[index] = Math.Min(own[index], own[index + 1] - 1);
            foreach (Stage feed in stage.Feeds.Where(turns.ContainsKey))
                Hasten(turns[feed], feed, stage, own);
        }

        return turns;
    }

    /// <summary>The frames ahead in a window may come a turn later each: the consumer's lag allows for it.</summary>
    private static void Hasten(int[] turns, Stage feed, Stage consumer, int[] needed)
    {
        for (int index = 0; index < needed.Length; index++)
        {
            for (int ahead = index; ahead <= consumer.Windows[index].Last; ahead++)
            {
                int read = consumer.IndexIn(feed, ahead);
                turns[read] = Math.Min(turns[read], needed[index] + ahead - index);
            }
        }
    }
}
