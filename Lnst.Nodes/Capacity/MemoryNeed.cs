using Lnst.Nodes.Eulerian;
using Lnst.Nodes.Optimization;

namespace Lnst.Nodes.Capacity;

/// <summary>The peak of a run's memory on the CPU: the frames that are alive, and the work done at once.</summary>
internal static class MemoryNeed
{
    /// <summary>
    /// For a fluid of a known size the model is right to within this factor, as the runs in docs/using/capacity.md
    /// show. So
    /// the least that a run can need is that much less.
    /// </summary>
    private const double Tolerance = 1.5;

    /// <summary>
    /// The runtime, libtorch and the built-in network. Much of that is mapped code, which the system can drop.
    /// </summary>
    private static readonly Amount Process = new(0.2e9, 0.4e9);

    /// <param name="run">The run.</param>
    /// <param name="probes">Sizes at some frames, ascending, or at no frame in particular.</param>
    public static Need Of(RunOutline run, IReadOnlyList<Probe> probes) =>
        probes.Select(probe => At(run, probes, probe)).Aggregate(Need.Max) * new Amount(1 / Tolerance, 1);

    private static Need At(RunOutline run, IReadOnlyList<Probe> probes, Probe probe)
    {
        OpenNode[] busy = [.. run.Nodes.Where(node => node.Computed.Any(other => other == (probe.Frame ?? other)))];
        int[] nearest = [.. busy.Where(node => !node.Plan.IsConstant).SelectMany(node => node.Computed).Distinct()
            .OrderBy(frame => Math.Abs((long)frame - (probe.Frame ?? 0)))];
        string window = $"the window of node '{run.Nodes.MaxBy(node => node.Window)?.Plan.Id}'";
        var (inFlight, lag) = (run.FramesInFlight, WindowFrames(run));

        Need total = new(Process);
        foreach (OpenNode node in busy)
        {
            // A fluid is taken to grow evenly from one probe to the next.
            Amount Sum(Range frames, Func<Node, FluidSize, Amount> bytes) => nearest.Take(frames)
                .Select(frame => Probe.Round(probes, frame))
                .Select(at => bytes(node.Node, at.Before.Sizes[node.Plan]) * (1 - at.Part)
                    + bytes(node.Node, at.After.Sizes[node.Plan]) * at.Part)
                .Aggregate(default(Amount), (a, b) => a + b);
            Amount Whole(Range frames) => Sum(frames, NodeMemory.Lasting) + Sum(frames, NodeMemory.Passing);
            total += new Need(Whole(..1), NodeMemory.Knob(node.Node, probe.Sizes[node.Plan]))
                + new Need(Whole(1..inFlight), "--frames-in-flight")
                + new Need(Sum(inFlight..(inFlight + lag), NodeMemory.Lasting), window);
        }

        // While one frame is optimised, the other lane works on another.
        Need Hungriest(Lane lane) => busy.Where(node => node.Plan.Type.Lane == lane)
            .Select(node => Work(run, node, probe)).Aggregate(Need.None, Need.Max);
        var (compute, io) = (Hungriest(Lane.Compute), Hungriest(Lane.Io));
        return total + (inFlight > 1 && nearest.Length > 1 ? compute + io : Need.Max(compute, io));
    }

    /// <summary>The most frames that the windows along one path keep, beyond those in flight.</summary>
    private static int WindowFrames(RunOutline run)
    {
        var kept = new Dictionary<PlannedNode, int>();
        foreach (OpenNode node in run.Nodes)
        {
            int above = node.Plan.Inputs.Values.Select(feed => kept[feed]).DefaultIfEmpty().Max();
            kept[node.Plan] = above + node.Window - 1;
        }

        return kept.Values.DefaultIfEmpty().Max();
    }

    private static Need Work(RunOutline run, OpenNode node, Probe probe)
    {
        FluidSize own = probe.Sizes[node.Plan];
        Need work = new(NodeMemory.Work(node.Node, own), NodeMemory.Knob(node.Node, own));
        if (node.Node is not (Optimize { FirstSteps: > 0 } or Optimize { Steps: > 0 } or OptimizeVelocity))
            return work;
        foreach (OpenNode above in run.Above(node))
        {
            FluidSize size = probe.Sizes[above.Plan];
            work += new Need(NodeMemory.Step(above.Node, size), size.Knob)
                + new Need(NodeMemory.Features(above.Node, size), size.PixelKnob);
        }

        return work;
    }
}
