using System.Collections.Immutable;

namespace Lnst.Nodes;

/// <summary>One frame of particles, with the attributes that stylization changes.</summary>
public sealed class Particles : TensorValue
{
    /// <summary>The change of smoke: [scales,N], as a fraction of each particle's density.</summary>
    public const string DensityName = "density";

    /// <summary>The change of a liquid: [3,N] displacements, in voxels.</summary>
    public const string PositionName = "P";

    /// <summary>The change of colour: [3,N] RGB, added to the starting colour.</summary>
    public const string ColourName = "Cd";

    /// <summary>Makes particles that carry nothing yet.</summary>
    public Particles(Volume source, Tensor ids, Tensor positions)
        : this(new Parts(AsSource(source), ids, positions))
    {
    }

    internal Particles(Parts parts)
    {
        All = parts with
        {
            Source = Hold(parts.Source),
            Ids = Keep(parts.Ids),
            Positions = Keep(parts.Positions),
            Density = Hold(parts.Density),
            Carving = Hold(parts.Carving),
            Freedom = Keep(parts.Freedom),
            Noise = Keep(parts.Noise),
        };
        foreach (Quantity change in parts.Changes.Values)
            Hold(change);
    }

    /// <summary>The unstylized grid that the particles stand for, with the fields that they do not carry.</summary>
    public Volume Source => All.Source;

    /// <summary>[N] int64, unique. A particle keeps its id for life; its place in the arrays changes.</summary>
    public Tensor Ids => All.Ids;

    /// <summary>[3,N] xyz, in voxels, before any displacement.</summary>
    public Tensor Positions => All.Positions;

    /// <summary>The number of particles.</summary>
    public long Count => Ids.shape[0];

    /// <summary>The smoke density that the particles carry, if they have been given one.</summary>
    public DensityScales? Density => All.Density;

    /// <summary>The colours and scalars that the particles carry, in the order in which they were painted.</summary>
    public IReadOnlyList<PaintedField> Paints => All.Paints;

    /// <summary>The stylization: for each attribute that can be optimised, its [rows,N] change.</summary>
    public IReadOnlyDictionary<string, Quantity> Changes => All.Changes;

    internal Parts All { get; }

    /// <summary>The same particles with a density, as yet unchanged.</summary>
    public Particles WithDensity(DensityScales density) =>
        new Particles(All with { Density = density }).WithUnchanged(DensityName, density.Count);

    /// <summary>The same particles with a colour or scalar, as yet unchanged, in place of any of that name.</summary>
    /// <exception cref="NodeException">The name is that of another attribute.</exception>
    public Particles WithPaint(PaintedField paint)
    {
        ImmutableList<PaintedField> others = All.Paints.RemoveAll(earlier => earlier.Name == paint.Name);
        bool isNew = others.Count == Paints.Count;
        if (IsReserved(paint.Name) || (isNew && Changes.ContainsKey(paint.Name)))
            throw new NodeException($"The particles have a '{paint.Name}' that is not paint. Choose another name.");
        return new Particles(All with { Paints = others.Add(paint) }).WithUnchanged(paint.Name, paint.Start.Count);
    }

    /// <summary>The same particles with other changes for some attributes.</summary>
    public Particles WithChanges(IEnumerable<(string Name, Tensor Change)> changes) => new(All with
    {
        Changes =
            All.Changes.SetItems(changes.Select(pair => KeyValuePair.Create(pair.Name, Quantity.Of(pair.Change)))),
    });

    /// <summary>Whether a name has a meaning of its own on all particles.</summary>
    internal static bool IsReserved(string name) => name is DensityName or PositionName or "id";

    internal Particles WithUnchanged(string name, int rows) =>
        WithChanges([(name, zeros([1, 1], device: Ids.device).expand(rows, Count))]);

    /// <summary>[1,N] or a scalar: how much of each particle's change shows, at a strength.</summary>
    internal Tensor Share(float strength) =>
        All.Freedom is { } freedom ? freedom.unsqueeze(0) * strength : full([], strength, device: Ids.device);

    /// <summary>The volume with its amounts as they were before stylization, and its paint as it is.</summary>
    private static Volume AsSource(Volume volume) =>
        volume.With(
            volume.Stored.Fields.Values.Select(each => each.Kind == FieldKind.Amount ? each.Unstylized()! : each));

    /// <summary>What particles are made of. Copy it with a change to make other particles.</summary>
    internal sealed record Parts(Volume Source, Tensor Ids, Tensor Positions)
    {
        public DensityScales? Density { get; init; }

        /// <summary>For smoke that has a gain and a displacement: how they reach the voxels.</summary>
        public Carving? Carving { get; init; }

        /// <summary>The points that a liquid's particles came from, in the same order.</summary>
        public Liquid? Liquid { get; init; }

        /// <summary>[N] from 0 to 1: how far each particle takes on the style.</summary>
        public Tensor? Freedom { get; init; }

        /// <summary>[N]: added to the change of the coarsest density scale.</summary>
        public Tensor? Noise { get; init; }

        /// <summary>False for a frame between keyframes, whose changes were carried over, not optimised.</summary>
        public bool IsKey { get; init; } = true;

        public ImmutableList<PaintedField> Paints { get; init; } = [];

        public ImmutableSortedDictionary<string, Quantity> Changes { get; init; } =
            ImmutableSortedDictionary.Create<string, Quantity>(StringComparer.Ordinal);
    }
}
