namespace Lnst.Nodes.Capacity;

/// <summary>The size of each node's result in one frame, or for null in no frame in particular.</summary>
internal sealed record Probe(int? Frame, Dictionary<PlannedNode, FluidSize> Sizes)
{
    /// <summary>The nearest of some ascending probes on each side of a frame, and its place between them.</summary>
    public static (Probe Before, Probe After, double Part) Round(IReadOnlyList<Probe> probes, int frame)
    {
        Probe before = probes.LastOrDefault(probe => probe.Frame <= frame, probes[0]);
        Probe after = probes.FirstOrDefault(probe => probe.Frame >= frame, probes[^1]);
        return (before, after, before.Frame < after.Frame
            ? ((double)frame - before.Frame.Value) / ((double)after.Frame.Value - before.Frame.Value)
            : 0);
    }
}
