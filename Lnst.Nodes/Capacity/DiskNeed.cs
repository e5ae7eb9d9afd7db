using Lnst.Nodes.Export;

namespace Lnst.Nodes.Capacity;

/// <summary>The bytes that a run will write to its output folder.</summary>
internal static class DiskNeed
{
    /// <param name="run">The run.</param>
    /// <param name="probes">Sizes at some frames, ascending, or at no frame in particular.</param>
    public static Need Of(RunOutline run, IReadOnlyList<(int? Frame, Dictionary<PlannedNode, FluidSize> Sizes)> probes)
    {
        Need total = Need.None;
        foreach (OpenNode sink in run.Nodes.Where(node => node.Plan.Type.Kind == NodeKind.Sink))
        {
            (int? Frame, Amount Bytes)[] known =
                [.. probes.Select(probe => (probe.Frame, File(sink.Node, probe.Sizes[sink.Plan])))];
            Amount bytes = 0;
            foreach (int frame in sink.Computed)
            {
                // A fluid is taken to be no smaller between two probes than at the smaller of them.
                Amount before = known.LastOrDefault(probe => probe.Frame <= frame, known[0]).Bytes;
                Amount after = known.FirstOrDefault(probe => probe.Frame >= frame, known[^1]).Bytes;
                bytes += new Amount(Math.Min(before.Least, after.Least), (before.Likely + after.Likely) / 2);
            }

            string? knob = probes.Select(probe => probe.Sizes[sink.Plan].Knob).FirstOrDefault(name => name is not null);
            total += new Need(bytes, knob is null ? "--frames" : $"--frames, or {knob}");
        }

        return total;
    }

    private static Amount File(Node sink, FluidSize size) => sink switch
    {
        ExportVolume volume => size.Stored * new Amount(0.5, 4) * (volume.Half ? 0.5 : 1),

        // The others store three floats and an id as they are.
        ExportParticles { Format: ParticleFormat.Cache } => size.Particles * new Amount(2, 24),
        ExportParticles => size.Particles * new Amount(16, 32),

        // A ball has the least surface, and a shallow, rough liquid several times as much.
        ExportMesh mesh => Amount.About(30 * Math.Pow(size.Occupied.Likely, 2.0 / 3))
            * (mesh.Format == MeshFormat.Ply ? 62 : 150),
        ExportPreview => size.Pixels * Amount.About(3),
        _ => 0,
    };
}
