namespace Lnst.Graph;

/// <summary>
/// Decides which frames each stage processes. What the sources offer goes down the graph, the ends of the graph choose
/// from that, and their choice goes back up.
/// </summary>
internal static class FrameAssignment
{
    /// <summary>A shared constant does not connect two parts, so two fluids with one style keep their frames.</summary>
    /// <param name="stages">Every stage, each after its feeds; a source's Frames are those it offers.</param>
    /// <param name="selection">The frames the user asked for, as the ends number them, or null for all.</param>
    public static void Assign(IReadOnlyList<Stage> stages, FrameSelection? selection)
    {
        foreach (List<Stage> part in Parts(stages))
            AssignPart(part, selection);
        foreach (Stage stage in stages)
        {
            if (stage.Plan.IsConstant)
                stage.Frames = [0];
            stage.Context.Frames = stage.Frames.AsReadOnly();
        }
    }

    /// <summary>The connected stages that are not constant, each after its feeds.</summary>
    public static List<List<Stage>> Parts(IReadOnlyList<Stage> stages)
    {
        var parts = new List<List<Stage>>();
        foreach (Stage stage in stages.Where(stage => !stage.Plan.IsConstant))
        {
            List<List<Stage>> joined = parts.FindAll(part => stage.Feeds.Any(part.Contains));
            parts.RemoveAll(joined.Contains);
            parts.Add([.. joined.SelectMany(part => part), stage]);
        }

        return parts;
    }

    /// <summary>The stages that feed no other.</summary>
    public static Stage[] Ends(IReadOnlyList<Stage> stages) => [.. stages.Except(stages.SelectMany(s => s.Feeds))];

    private static void AssignPart(List<Stage> part, FrameSelection? selection)
    {
        Stage[] sources = [.. part.Where(stage => stage.Plan.Type.Kind == NodeKind.Source)];
        string offers = string.Join(" and ", sources.Select(s => $"'{s.Plan.Id}' has {FrameSelection.Of(s.Frames)}"));

        // Null for a stage that has only keys above it, and so can do any frame.
        var offered = new Dictionary<Stage, int[]?>();
        foreach (Stage stage in part)
        {
            offered[stage] = sources.Contains(stage) ? stage.Frames : Offer(stage, offered);
            if (offered[stage] is [var first, ..] frames)
                stage.Context.Range = (first, frames[^1]);
        }

        Stage[] ends = Ends(part);
        int[][] sequences = [.. ends.Select(end => offered[end]).OfType<int[]>()];
        bool inStep = part.All(stage => stage.Offset == 0 && !stage.Plan.Inputs.Keys.Any(input => input.MayLackFrames));
        int[] all = sources.Length == 0 ? BetweenKeys(part) : inStep ? Common(sequences) : Joined(sequences);
        if (all.Length == 0 || offered.Values.Any(frames => frames is []))
            throw new NodeException($"The sources have no frame in common: {offers}. Give them the same numbers.");

        bool IsSelected(int frame) => selection?.Contains(frame) ?? true;
        int[] chosen = Array.FindAll(all, IsSelected);
        if (chosen.Length == 0)
        {
            string there = sources.Length == 0 ? $"the keyframes span {FrameSelection.Of(all)}"
                : inStep ? offers
                : $"the results have {FrameSelection.Of(all)}";
            throw new NodeException($"None of the frames {selection} is there to run: {there}. Select from those.");
        }

        foreach (Stage stage in part)
            stage.Frames = ends.Contains(stage) ? Common([chosen, offered[stage] ?? chosen]) : [];
        Dictionary<Stage, HashSet<int>> offsets = PassUp(part, offered);
        foreach (Stage source in sources)
        {
            int[] lost = [.. offered[source]!.Except(source.Frames)
                .Where(frame => offsets[source].Any(offset => IsSelected(frame + offset)))];
            if (lost.Length > 0)
                source.Context.Warn($"frames {FrameSelection.Of(lost)} are left out, as another source lacks them.");
        }
    }

    private static int[]? Offer(Stage stage, Dictionary<Stage, int[]?> offered)
    {
        int[][] Offers(bool mayLack) => [.. stage.Plan.Inputs.Keys.Zip(stage.Feeds)
            .Where(wire => wire.First.MayLackFrames == mayLack)
            .Select(wire => offered.GetValueOrDefault(wire.Second)).OfType<int[]>()];
        int[]? frames = Offers(mayLack: false) is [_, ..] needed ? Common(needed)
            : Offers(mayLack: true) is [_, ..] any ? Joined(any)
            : null;
        return frames?.Select(frame => frame + stage.Offset).ToArray();
    }

    /// <summary>Gives each stage the frames that its consumers need, and returns its offsets to the ends.</summary>
    private static Dictionary<Stage, HashSet<int>> PassUp(List<Stage> part, Dictionary<Stage, int[]?> offered)
    {
        Dictionary<Stage, HashSet<int>> offsets = part.ToDictionary(stage => stage, _ => new HashSet<int>());
        foreach (Stage stage in Enumerable.Reverse(part))
        {
            if (offsets[stage].Count == 0)
                offsets[stage].Add(0);
            int[] wanted = [.. stage.Frames.Select(frame => frame - stage.Offset)];
            foreach (Stage feed in stage.Feeds.Where(feed => !feed.Plan.IsConstant))
            {
                int[] has = offered[feed] ?? wanted, given = Common([wanted, has]);
                if (given.Length == 0 && wanted.Length > 0)
                    given = [has.MinBy(frame => Math.Abs((long)frame - wanted[0]))];
                feed.Frames = Joined([feed.Frames, given]);
                offsets[feed].UnionWith(offsets[stage].Select(offset => offset + stage.Offset));
            }
        }

        return offsets;
    }

    private static int[] BetweenKeys(List<Stage> part)
    {
        int[] keys = [.. part.SelectMany(stage => stage.Plan.KeyFrames).Order()];
        return [.. Enumerable.Range(keys[0], keys[^1] - keys[0] + 1)];
    }

    private static int[] Common(int[][] sequences) =>
        [.. sequences.Select(frames => frames.AsEnumerable()).Aggregate(Enumerable.Intersect)];

    private static int[] Joined(int[][] sequences) => [.. sequences.SelectMany(frames => frames).Distinct().Order()];
}
