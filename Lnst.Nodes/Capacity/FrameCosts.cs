namespace Lnst.Nodes.Capacity;

/// <summary>What each node of a run costs in one frame, or for null in no frame in particular.</summary>
internal sealed record FrameCosts(int? Frame, Dictionary<PlannedNode, Cost> Costs)
{
    /// <summary>Follows the size of the fluid from the sources through a graph, and asks each node.</summary>
    public static FrameCosts Of(RunOutline run, int? frame)
    {
        var costs = new Dictionary<PlannedNode, Cost>();
        foreach (OpenNode node in run.Nodes)
        {
            var input = FluidSize.Joined([.. node.Plan.Inputs.Values.Select(feed => costs[feed].Result)]);
            bool lacksFrame =
                node.Plan.Type.Kind == NodeKind.Source && frame is { } number && !node.Frames.Contains(number);

            // A built-in node that declares nothing is known to keep the fluid's size. A plugin's may not.
            costs[node.Plan] = node.Node is IHasCost declared && !lacksFrame ? declared.CostOf(input, frame)
                : new Cost(node.Plan.Type.Class.Assembly == typeof(Cost).Assembly ? input : input.Unsure());
        }

        return new FrameCosts(frame, costs);
    }

    /// <summary>The nearest of some ascending probes on each side of a frame, and its place between them.</summary>
    public static (FrameCosts Before, FrameCosts After, double Part) Round(
        IReadOnlyList<FrameCosts> probes, int frame)
    {
        FrameCosts before = probes.LastOrDefault(probe => probe.Frame <= frame, probes[0]);
        FrameCosts after = probes.FirstOrDefault(probe => probe.Frame >= frame, probes[^1]);
        return (before, after, before.Frame < after.Frame
            ? ((double)frame - before.Frame.Value) / ((double)after.Frame.Value - before.Frame.Value)
            : 0);
    }
}
