using System.Numerics;
using Lnst.Nodes.Transfer;

namespace Lnst.Nodes.Export;

/// <summary>
/// Writes stylized particles, a file for each frame, in the input's world space. They keep their ids and the attributes
/// that they came with, and gain the colour or scalar that they were painted with.
/// </summary>
[Node("export-particles", "Export", Lane = Lane.Io)]
internal sealed class ExportParticles : StoredSinkNode
{
    private FramePaths? paths;

    /// <summary>The particles to write.</summary>
    public required Input<Particles> Particles { get; init; }

    /// <summary>A second fluid for the same files. An attribute named fluid then numbers the fluids from 0.</summary>
    public Input<Particles>? Second { get; init; }

    /// <summary>A third fluid for the same files.</summary>
    public Input<Particles>? Third { get; init; }

    /// <summary>The files' path within the output folder, before the frame number.</summary>
    [Parameter]
    public string Name { get; init; } = "particles/liquid";

    /// <summary>The file format.</summary>
    [Parameter]
    public ParticleFormat Format { get; init; } = ParticleFormat.Bgeo;

    /// <summary>How much of the stylization to apply.</summary>
    [Parameter(Min = 0, Max = 4)]
    public float Strength { get; init; } = 1;

    /// <inheritdoc/>
    protected override void Open() => paths = new FramePaths(Context, Name, ParticleWriter.Extension(Format)[1..]);

    /// <inheritdoc/>
    protected override IEnumerable<string> FilesOf(int frame) => [paths![frame]];

    /// <inheritdoc/>
    protected override void Write(Frame frame)
    {
        Particles?[] wired = [frame.Get(Particles), frame.Find(Second), frame.Find(Third)];
        PointCloud[] fluids = [.. wired.OfType<Particles>().Select(Points)];
        ParticleWriter.Write(paths![frame.Number], fluids.Length == 1 ? fluids[0] : Join(fluids), Format);
    }

    private static float[] Interleaved(Tensor rows) => rows.t().Download<float>().ToArray();

    /// <summary>The fluids one after another, with the attributes that all of them have.</summary>
    private static PointCloud Join(PointCloud[] fluids)
    {
        var attributes = new List<PointAttribute>();
        foreach (PointAttribute first in fluids[0].Attributes.Where(attribute => attribute.Name != "fluid"))
        {
            PointAttribute?[] parts = [.. fluids.Select(fluid => fluid.Find(first.Name))];
            Type type = first.Values.GetType();
            if (parts.Any(part => part?.Components != first.Components || part.Values.GetType() != type))
                continue;
            var values = Array.CreateInstanceFromArrayType(type, parts.Sum(part => part!.Values.Length));
            for (int i = 0, at = 0; i < parts.Length; at += parts[i++]!.Values.Length)
                parts[i]!.Values.CopyTo(values, at);
            attributes.Add(first with { Values = values });
        }

        int[] numbers = [.. fluids.SelectMany((fluid, number) => Enumerable.Repeat(number, fluid.Count))];
        return new PointCloud(
            [.. fluids.SelectMany(fluid => fluid.Positions)], [.. attributes, new("fluid", 1, numbers)]);
    }

    private PointCloud Points(Particles particles)
    {
        Matrix4x4 toWorld = particles.Source.CellsToWorld;
        Tensor Changed(string name) => particles.Changes[name].Value * particles.Share(Strength);
        List<PointAttribute> own = [new("id", 1, particles.Ids.Download<long>().ToArray())];
        if (particles.All.Paint is var (name, start))
        {
            Tensor tint = Changed(name) + Layout.Upload<float>(start, particles.Ids.device, start.Length, 1);
            own.Add(new(name, start.Length, Interleaved(tint.clamp(0, 1))));
        }

        if (particles.Density is { } scales)
        {
            Tensor density = scales.Values[0] * (1 + Changed(Nodes.Particles.DensityName).sum(dim: 0));
            own.Add(new(Nodes.Particles.DensityName, 1, density.relu().Download<float>().ToArray()));
        }

        if (particles.All.Liquid is not { Points: var original })
            return new PointCloud(Interleaved(particles.Positions.Transformed(toWorld)), own);

        // Only the displacement passes through the grid's units, so a particle that stays put keeps its exact position.
        Tensor moves = Displacement.Applied(particles, Strength).Value - particles.Positions;
        float[] positions = Interleaved(moves.Transformed(toWorld with { Translation = Vector3.Zero }));
        for (int i = 0; i < positions.Length; i++)
            positions[i] += original.Positions[i];
        IEnumerable<PointAttribute> kept = original.Attributes.ExceptBy(own.Select(a => a.Name), a => a.Name);
        return new PointCloud(positions, [.. own, .. kept]);
    }
}
