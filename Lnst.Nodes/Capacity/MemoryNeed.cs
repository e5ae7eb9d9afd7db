namespace Lnst.Nodes.Capacity;

/// <summary>The peak of a run's memory on the CPU: the frames that are alive, and the work done at once.</summary>
internal static class MemoryNeed
{
    /// <summary>
    /// For a fluid of a known size the estimate is right to within this factor, as docs/developing/memory.md shows. So
    /// the least that a run can need is that much less.
    /// </summary>
    private const double Tolerance = 1.5;

    /// <summary>
    /// The runtime, libtorch and the built-in network. Much of that is mapped code, which the system can drop.
    /// </summary>
    private static readonly Estimate Process = new(0.2e9, 0.4e9);

    /// <param name="run">The run.</param>
    /// <param name="probes">Costs at some frames, ascending, or at no frame in particular.</param>
    public static Need Of(RunOutline run, IReadOnlyList<FrameCosts> probes) =>
        probes.Select(probe => At(run, probes, probe)).Aggregate(Need.Max) * new Estimate(1 / Tolerance, 1);

    private static Need At(RunOutline run, IReadOnlyList<FrameCosts> probes, FrameCosts probe)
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
            Estimate Sum(Range frames, Func<Cost, Estimate> bytes) => nearest.Take(frames)
                .Select(frame => FrameCosts.Round(probes, frame))
                .Select(at =>
                    bytes(at.Before.Costs[node.Plan]) * (1 - at.Part) + bytes(at.After.Costs[node.Plan]) * at.Part)
                .Aggregate(default(Estimate), (a, b) => a + b);
            Estimate Whole(Range frames) => Sum(frames, cost => cost.Lasting + cost.Passing);
            total += new Need(Whole(..1), SettingOf(node.Plan, probe))
                + new Need(Whole(1..inFlight), "--frames-in-flight")
                + new Need(Sum(inFlight..(inFlight + lag), cost => cost.Lasting), window);
        }

        // While one frame is optimised, the other lane works on another.
        Need Hungriest(Lane lane) => busy.Where(node => node.Plan.Type.Lane == lane)
            .Select(node => Work(node.Plan, probe)).Aggregate(Need.None, Need.Max);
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

    private static Need Work(PlannedNode node, FrameCosts probe)
    {
        Need work = new(probe.Costs[node].Work, SettingOf(node, probe));
        foreach (PlannedNode feed in probe.Costs[node].TakesSteps ? node.Upstream() : [])
        {
            Cost cost = probe.Costs[feed];
            work += new Need(cost.Step, FluidSetting(feed, probe)) + new Need(cost.Features, cost.Result.PixelSetting);
        }

        return work;
    }

    /// <summary>The setting that lowers most of what a node needs.</summary>
    private static string? SettingOf(PlannedNode node, FrameCosts probe) =>
        probe.Costs[node] is { IsMostlyPixels: true } cost ? cost.Result.PixelSetting : FluidSetting(node, probe);

    /// <summary>The setting that makes a node's fluid smaller, whether it returns it or only takes it.</summary>
    private static string? FluidSetting(PlannedNode node, FrameCosts probe) => node.Inputs.Values.Prepend(node)
        .Select(each => probe.Costs[each].Result.Setting).FirstOrDefault(setting => setting is not null);
}
