namespace Lnst.Graph;

/// <summary>Decides which frames each stage processes.</summary>
internal static class FrameAssignment
{
    /// <summary>
    /// Gives each connected part of the graph the selected frames that all its sources offer. A shared constant does
    /// not connect two parts, so two fluids with one style keep their own frames.
    /// </summary>
    /// <param name="stages">Every stage; a source's Frames are those it offers.</param>
    /// <param name="selection">The frames the user asked for, or null for all.</param>
    public static void Assign(IReadOnlyList<Stage> stages, FrameSelection? selection)
    {
        foreach (List<Stage> part in Parts(stages))
        {
            Stage[] sources = [.. part.Where(stage => stage.Plan.Type.Kind == NodeKind.Source)];
            int[] frames = sources.Length > 0 ? Choose(sources, selection) : BetweenKeys(part, selection);
            foreach (Stage stage in part)
                stage.Frames = frames;
        }

        foreach (Stage stage in stages)
        {
            if (stage.Plan.IsConstant)
                stage.Frames = [0];
            stage.Context.Frames = stage.Frames.AsReadOnly();
        }
    }

    private static List<List<Stage>> Parts(IReadOnlyList<Stage> stages)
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

    private static int[] BetweenKeys(List<Stage> part, FrameSelection? selection)
    {
        int[] keys = [.. part.SelectMany(stage => stage.Plan.KeyFrames).Order()];
        int[] span = [.. Enumerable.Range(keys[0], keys[^1] - keys[0] + 1)];
        int[] chosen = Array.FindAll(span, frame => selection?.Contains(frame) ?? true);
        return chosen.Length > 0 ? chosen : throw new NodeException(
            $"None of the frames {selection} is there to run: the keys span {FrameSelection.Of(span)}. "
            + "Select from those.");
    }

    private static int[] Choose(Stage[] sources, FrameSelection? selection)
    {
        string offers = string.Join(" and ", sources.Select(s => $"'{s.Plan.Id}' has {FrameSelection.Of(s.Frames)}"));
        int[] common = [.. sources.Select(source => source.Frames.AsEnumerable()).Aggregate(Enumerable.Intersect)];
        if (common.Length == 0)
            throw new NodeException($"The sources have no frame in common: {offers}. Give them the same numbers.");

        bool IsSelected(int frame) => selection?.Contains(frame) ?? true;
        int[] chosen = [.. common.Where(IsSelected)];
        if (chosen.Length == 0)
            throw new NodeException($"None of the frames {selection} is there to run: {offers}. Select from those.");

        foreach (Stage source in sources)
        {
            if (source.Frames.Where(IsSelected).Except(common).ToArray() is { Length: > 0 } lost)
                source.Context.Warn($"frames {FrameSelection.Of(lost)} are left out, as another source lacks them.");
        }

        return chosen;
    }
}
