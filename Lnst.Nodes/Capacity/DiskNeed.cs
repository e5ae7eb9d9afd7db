namespace Lnst.Nodes.Capacity;

/// <summary>The bytes that a run will write to its output folder.</summary>
internal static class DiskNeed
{
    /// <param name="run">The run.</param>
    /// <param name="probes">Costs at some frames, ascending, or at no frame in particular.</param>
    public static Need Of(RunOutline run, IReadOnlyList<FrameCosts> probes)
    {
        Need total = Need.None;
        foreach (OpenNode sink in run.Nodes.Where(node => node.Plan.Type.Kind == NodeKind.Sink))
        {
            Estimate bytes = 0;
            foreach (var (first, last, part) in sink.Computed.Select(frame => FrameCosts.Round(probes, frame)))
            {
                // A fluid is taken to be no smaller between two probes than at the smaller of them.
                var (before, after) = (first.Costs[sink.Plan].Written, last.Costs[sink.Plan].Written);
                double likely = double.Lerp(before.Likely, after.Likely, part);
                bytes += new Estimate(Math.Min(before.Least, after.Least), likely);
            }

            string? setting =
                probes.Select(probe => probe.Costs[sink.Plan].Result.Setting).FirstOrDefault(name => name is not null);
            total += new Need(bytes, setting is null ? "--frames" : $"--frames, or {setting}");
        }

        return total;
    }
}
