using System.Numerics;
using Lnst.Nodes.Rendering;

namespace Lnst.Nodes.Transfer;

/// <summary>
/// Adds two fluids, field by field, for a joint render or export. Fluids on different grids meet in the world, and the
/// result has every frame that either has. What is painted mixes by density, and counts as 1, or white, in a fluid that
/// lacks it.
/// </summary>
[Node("merge-volumes", "Transfer")]
internal sealed class MergeVolumes : FrameNode<Volume>
{
    /// <summary>The first fluid, whose axes and up axis the result takes.</summary>
    [MayLackFrames]
    public required Input<Volume> A { get; init; }

    /// <summary>The second fluid. If its grid and its up axis both differ, it is stood upright.</summary>
    [MayLackFrames]
    public required Input<Volume> B { get; init; }

    /// <summary>
    /// The size of the result's voxels. 0 takes the finer fluid's, but no less than half of the coarser fluid's.
    /// </summary>
    [Parameter(Min = 0, Max = 1e9, Unit = "world units")]
    public float VoxelSize { get; init; }

    /// <inheritdoc/>
    protected override Volume Process(Frame frame)
    {
        // A fluid that lacks the frame still brings its grid, so that the result's is the same in every frame.
        Volume Fluid(Input<Volume> port) => frame.Has(port) ? frame.Get(port).AtFullSize() : frame.Get(port).Emptied();
        Volume a = Fluid(A), b = Fluid(B).On(a.Device);
        Region RegionOf(IEnumerable<Box> ofA, IEnumerable<Box> ofB) =>
            Region.Round([.. frame.Has(A) ? ofA : [], .. frame.Has(B) ? ofB : []]);
        if (VoxelSize == 0 && a.CellsToWorld == b.CellsToWorld && a.Space.IsFlat == b.Space.IsFlat)
        {
            Space shared = a.Space with
            {
                Domain = a.Space.Domain.Union(b.Space.Domain),
                Thickness = MathF.Max(a.Space.Thickness, b.Space.Thickness),
            };
            FieldSet sum = Sum(a, b, RegionOf(a.Region.Blocks, b.Region.Blocks));
            return new Volume(shared, a.Placement.WithStraysOf(b.Placement), sum) { Parts = [a, b] };
        }

        b = b.Upright(Framing.WorldUp(a));
        bool flat = a.Space.IsFlat && b.Space.IsFlat && MathF.Abs(Vector3.Dot(Normal(a), Normal(b))) > 0.9999f;
        float scale = Scale(a, b);
        Matrix4x4 toWorld = Matrix4x4.CreateScale(scale, scale, flat ? 1 : scale) * a.CellsToWorld;
        Regridding fromA = new(a, toWorld, flat), fromB = new(b, toWorld, flat);
        Region region = Checked(RegionOf(fromA.Blocks, fromB.Blocks));
        Space space = a.Space with
        {
            Domain = fromA.Domain.Union(fromB.Domain),
            Refinement = 1,
            Thickness = MathF.Max(a.Space.Thickness * fromA.Zoom, b.Space.Thickness * fromB.Zoom),
        };
        Matrix4x4 indexToWorld = Matrix4x4.CreateTranslation(new Vector3(0.5f)) * toWorld;
        Placement placement = a.Placement.Regridded(space.Domain, indexToWorld).WithStraysOf(b.Placement);
        Volume Regridded(Regridding from) => new(space, placement, from.Over(Region.Round(from.Blocks)));
        return new Volume(space, placement, Sum(Regridded(fromA), Regridded(fromB), region)) { Parts = [a, b] };
    }

    private static Vector3 Normal(Volume flat) => Vector3.Normalize(flat.CellsToWorld.Z.AsVector3());

    /// <summary>The result's voxel size over the first fluid's.</summary>
    private float Scale(Volume a, Volume b)
    {
        float own = a.CellsToWorld.X.Length(), other = b.CellsToWorld.X.Length();
        float size = VoxelSize > 0 ? VoxelSize : MathF.Max(MathF.Min(own, other), MathF.Max(own, other) / 2);
        return MathF.Abs(size / own - 1) < 1e-3f ? 1 : size / own;
    }

    private Region Checked(Region region) => region.Count <= Volume.MostVoxels ? region : throw new NodeException(
        $"The fluids would fill {region.Count} voxels, which is too many. Use {Hint("voxelSize=SIZE")} for fewer.");

    /// <summary>The fields of two fluids on the same voxels.</summary>
    private static FieldSet Sum(Volume a, Volume b, Region region)
    {
        Dictionary<string, Tensor> plain = Merged(a.Unstylized(), b.Unstylized(), region)
            .ToDictionary(field => field.Name, field => field.Values.Value);

        // A render shows the last paint, which is to be a colour if either fluid shows one.
        string? shown = new[] { a.Stored.Tint, b.Stored.Tint }.MaxBy(tint => tint?.Channels ?? 0)?.Name;
        IEnumerable<VolumeField> fields = Merged(a, b, region)
            .OrderBy(field => field.Name == shown)
            .Select(field => field with { Plain = plain.GetValueOrDefault(field.Name) });
        return new FieldSet(region, fields);
    }

    /// <summary>Each field of either fluid, with the values of both over a region that holds them.</summary>
    private static IEnumerable<VolumeField> Merged(Volume a, Volume b, Region region)
    {
        float least = a.Space.LeastDensity();
        Quantity Sum(Func<FieldSet, Quantity> part) =>
            a.Region.Recrop(part(a.Stored), region) + b.Region.Recrop(part(b.Stored), region);
        Quantity Added(VolumeField field) => Sum(fluid => Values(fluid, field));
        Quantity Mixed(VolumeField field) => new Formula(
            x =>
                x[0] / (x[1] + least), Sum(fluid => fluid.Density * Values(fluid, field)), Sum(fluid => fluid.Density));
        return a.Stored.Fields.Values.UnionBy(b.Stored.Fields.Values, field => field.Name)
            .Select(field => field with { Values = field.Kind == FieldKind.Amount ? Added(field) : Mixed(field) });
    }

    /// <summary>A fluid's own values for a field, or else blank ones.</summary>
    private static Quantity Values(FieldSet fluid, VolumeField field)
    {
        if (!fluid.Fields.TryGetValue(field.Name, out VolumeField? own))
            return Quantity.Of(full([], field.Kind.Blank(), device: fluid.Plain.device).expand(fluid.Region.Shape()));
        return (own.Kind, own.Channels) == (field.Kind, field.Channels)
            ? own.Values
            : throw new NodeException($"The two fluids have different kinds of '{field.Name}'. Rename one of them.");
    }
}
