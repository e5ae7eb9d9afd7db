using System.Numerics;
using Lnst.Nodes.Transfer;

namespace Lnst.Nodes.Export;

/// <summary>
/// Writes stylized particles, a file for each frame, in the input's world space. They keep their ids and the
/// attributes that they came with, and gain their paint and their source's other fields.
/// </summary>
[Node("export-particles", "Export", Lane = Lane.Io)]
internal sealed class ExportParticles : StoredSinkNode, IHasCost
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
    protected override IEnumerable<string> DeclaredOutputs => [FramePaths.Pattern(Name, Extension)];

    private string Extension => ParticleWriter.Extension(Format)[1..];

    /// <inheritdoc/>
    public Cost CostOf(FluidSize input, int? frame) => new(input)
    {
        // All but the cache store three floats and an id as they are.
        Written = input.Particles * (Format == ParticleFormat.Cache ? new Estimate(2, 24) : new Estimate(16, 32)),
    };

    /// <inheritdoc/>
    protected override void Open() => paths = new FramePaths(Context, Name, Extension);

    /// <inheritdoc/>
    protected override IEnumerable<string> FilesOf(int frame) => [paths![frame]];

    /// <inheritdoc/>
    protected override void Write(Frame frame)
    {
        Particles?[] wired = [frame.Get(Particles), frame.Find(Second), frame.Find(Third)];
        Particles[] given = [.. wired.OfType<Particles>()];
        Context.Gauge(frame.Number, given);
        PointCloud[] fluids = [.. given.Select(particles => Padded(Points(particles), given.SelectMany(Fields)))];
        ParticleWriter.Write(paths![frame.Number], fluids.Length == 1 ? fluids[0] : Join(fluids), Format);
    }

    private static float[] Interleaved(Tensor rows) => rows.t().Download<float>().ToArray();

    /// <summary>The source's fields that the particles have nothing of their own for.</summary>
    private static IEnumerable<VolumeField> SourceFields(Particles particles) => particles.Source.Stored.Fields.Values
        .Where(field => !Nodes.Particles.IsReserved(field.Name))
        .ExceptBy(particles.Paints.Select(paint => paint.Name), field => field.Name);

    private static IEnumerable<Column> Fields(Particles particles) =>
    [
        .. particles.Paints.Select(paint => new Column(paint.Name, paint.Start.Count, FieldKind.Paint)),
        .. SourceFields(particles).Select(field => new Column(field.Name, field.Channels, field.Kind)),
    ];

    /// <summary>The points with blank values for the fields that only other fluids have.</summary>
    private static PointCloud Padded(PointCloud points, IEnumerable<Column> fields)
    {
        IEnumerable<PointAttribute> blanks = fields
            .ExceptBy(points.Attributes.Select(attribute => attribute.Name), field => field.Name)
            .Select(field => new PointAttribute(field.Name, field.Channels,
                Enumerable.Repeat(field.Kind.Blank(), field.Channels * points.Count).ToArray()));
        return new PointCloud(points.Positions, [.. points.Attributes, .. blanks]);
    }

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
        foreach (PaintedField paint in particles.Paints)
        {
            Tensor tint = Changed(paint.Name) + paint.StartOn(particles.Ids.device);
            own.Add(new(paint.Name, paint.Start.Count, Interleaved(tint.clamp(0, 1))));
        }

        foreach (VolumeField field in SourceFields(particles))
            own.Add(new(field.Name, field.Channels, Interleaved(Sampled(field, particles))));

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

    /// <summary>[channels,N]: a field of the source at the particles, without the cubic's overshoot.</summary>
    private Tensor Sampled(VolumeField field, Particles particles)
    {
        Region region = particles.Source.Region;
        Tensor Sample(Tensor grid) =>
            Context.Operators().SampleCubic(grid, region, particles.Positions).clamp_(grid.min(), grid.max());
        return stack(field.Values.Value.reshape([field.Channels, .. region.Shape()]).unbind().Select(Sample));
    }

    private readonly record struct Column(string Name, int Channels, FieldKind Kind);
}
