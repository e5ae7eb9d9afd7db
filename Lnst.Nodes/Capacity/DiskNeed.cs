using Lnst.Nodes.Export;

namespace Lnst.Nodes.Capacity;

/// <summary>The bytes that a run will write to its output folder.</summary>
internal static class DiskNeed
{
    /// <param name="run">The run.</param>
    /// <param name="probes">Sizes at some frames, ascending, or at no frame in particular.</param>
    public static Need Of(RunOutline run, IReadOnlyList<Probe> probes)
    {
        Need total = Need.None;
        foreach (OpenNode sink in run.Nodes.Where(node => node.Plan.Type.Kind == NodeKind.Sink))
        {
            Amount bytes = 0;
            foreach (var (first, last, part) in sink.Computed.Select(frame => Probe.Round(probes, frame)))
            {
                // A fluid is taken to be no smaller between two probes than at the smaller of them.
                var (before, after) = (File(sink.Node, first.Sizes[sink.Plan]), File(sink.Node, last.Sizes[sink.Plan]));
                double likely = double.Lerp(before.Likely, after.Likely, part);
                bytes += new Amount(Math.Min(before.Least, after.Least), likely);
            }

            string? knob = probes.Select(probe => probe.Sizes[sink.Plan].Knob).FirstOrDefault(name => name is not null);
            total += new Need(bytes, knob is null ? "--frames" : $"--frames, or {knob}");
        }

        return total;
    }

    private static Amount File(Node sink, FluidSize size) => sink switch
    {
        ExportVolume { Format: VolumeFormat.Npz } => size.AtFullSize().Stored * new Amount(0.25, 4),
        ExportVolume volume =>
            (size.AtFullSize().Stored * new Amount(0.5, 3.5 * (size.Fields + size.Paints))
                + Amount.About(volume.OtherGrids ? size.OtherGrids : 0)) * (volume.Half ? 0.5 : 1),

        // The others store three floats and an id as they are.
        ExportParticles { Format: ParticleFormat.Cache } => size.Particles * new Amount(2, 24),
        ExportParticles => size.Particles * new Amount(16, 32),

        // A ball has the least surface, and a shallow, rough liquid several times as much.
        ExportMesh mesh => Amount.About(30 * Math.Pow(size.Occupied.Likely, 2.0 / 3))
            * (mesh.Format == MeshFormat.Ply ? 62 : 150),
        ExportPreview => size.Pixels * Amount.About(1.5),
        _ => 0,
    };
}
