namespace Lnst.Nodes;

/// <summary>Warns of an export that is empty, absurd or has no style, by <see cref="ResultGauge"/>'s figures.</summary>
internal static class ResultReview
{
    /// <summary>Above rounding, and far below what shows in a render.</summary>
    private const double LeastChange = 1e-4;

    /// <summary>Beyond what the optimiser's widest limits allow.</summary>
    private const double MostChange = 100;

    private const string Extremes =
        "Look for extreme values in the input with `lnst info`, or lower the strength and the optimiser's rates.";

    /// <summary>For <see cref="RunOptions.Review"/>.</summary>
    public static IEnumerable<NodeMessage> Of(RunReport run) =>
        from node in run.Nodes
        where node.Node.Type.Kind == NodeKind.Sink
        let figures = run.Measurements.Where(figure => figure.NodeId == node.Node.Id).ToLookup(figure => figure.Name)
        let fault = Fault(node.Node, figures, run.Frames)
        where fault is not null
        select new NodeMessage(node.Node.Id, fault, IsWarning: true);

    private static string? Fault(PlannedNode export, ILookup<string, Measurement> figures, IReadOnlyList<int> frames)
    {
        if (!figures.Contains(ResultGauge.Fluid))
            return null;
        if (figures[ResultGauge.Erased].ToArray() is [_, ..] erased)
            return $"The result is empty where the input is not, in frames {In(erased)}. {Extremes}";
        if (figures[ResultGauge.Change].Where(figure => figure.Value > MostChange).ToArray() is [_, ..] wild)
            return $"The result has values over {MostChange} times the input's, in frames {In(wild)}. {Extremes}";
        if (figures[ResultGauge.Fluid].All(figure => figure.Value <= 0))
        {
            return "The result is empty in every frame. The input probably has no fluid in these frames, or keeps it "
                + "in another grid. `lnst info` shows what a file holds.";
        }

        HashSet<PlannedNode> chain = [export, .. export.Upstream()];
        return figures[ResultGauge.Change].All(figure => figure.Value < LeastChange) && IsStyleWanted(chain, frames)
            ? $"The result is unchanged: no frame has taken on any style. {LikelyCause(chain)}"
            : null;
    }

    private static FrameSelection In(IEnumerable<Measurement> figures) =>
        FrameSelection.Of(figures.Select(figure => figure.Frame));

    private static bool IsStyleWanted(HashSet<PlannedNode> chain, IReadOnlyList<int> frames)
    {
        bool IsZero(PlannedNode node, string name) => node.Type.FindParameter(name) is { } parameter
            && node.Parameters[parameter] switch
            {
                KeyCurve curve => frames.All(frame => curve.At(frame) == 0),
                var value => value is 0 or 0f or 0d,
            };
        bool TakesSteps(PlannedNode node) =>
            !IsZero(node, "firstSteps") || (frames.Count > 1 && !IsZero(node, "steps"));

        return chain.Any(node => node.Type.Name is "optimize" or "optimize-velocity" && TakesSteps(node))
            && !chain.Any(node => IsZero(node, "strength"));
    }

    private static string LikelyCause(HashSet<PlannedNode> chain) =>
        chain.FirstOrDefault(node => node.Type.Name is "mask" or "select-particles") is { } mask
            ? $"Probably node '{mask.Id}' leaves none of the fluid free to change."
            : "Probably the camera does not see the fluid, the fluid is too thin to show or to get particles, or a "
                + "weight or a rate is 0. The preview shows what the optimiser sees.";
}
