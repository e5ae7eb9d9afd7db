using System.Numerics;
using Lnst.Nodes.Operators;
using Lnst.Nodes.Transfer;

namespace Lnst.Nodes.Rendering;

/// <summary>
/// A fluid and its lights, as a <see cref="Shading"/> sees them. Every quantity is [channels,...] over the same
/// voxels, which are only those near the fluid. Combine them voxel by voxel, and assume nothing of their order.
/// </summary>
public sealed class Voxels : Shared
{
    /// <summary>Along the span, the number of voxels from which on the sky's shadows need only half of them.</summary>
    private const int FinestSky = 256;

    /// <summary>A sky of brightness 1, as suns at the corners of an icosahedron.</summary>
    private static readonly Light[] Sky = [.. Enumerable.Range(0, 12).Select(i =>
    {
        Vector3 direction = default;
        (direction[i / 4], direction[(i / 4 + 1) % 3]) = (i % 2 * 2 - 1, (i / 2 % 2 * 2 - 1) * 1.618034f);
        return new Light(LightKind.Sun, default, Vector3.Normalize(direction), new Vector3(1f / 12));
    })];

    private readonly Func<Arguments, IEnumerable<Light>> lightsAt;
    private readonly Dictionary<string, Quantity> packed = [];
    private readonly Volume?[] parts = new Volume?[2];
    private Voxels? unstylized;

    /// <param name="volume">The fluid.</param>
    /// <param name="lightsAt">The lights in a step.</param>
    /// <param name="operators">What computes.</param>
    /// <param name="tiles">Where the fluid is, if that is known.</param>
    internal Voxels(
        Volume volume, Func<Arguments, IEnumerable<Light>> lightsAt, TensorOperators operators, Tiles? tiles = null)
    {
        (Volume, this.lightsAt, Operators) = (Hold(volume), lightsAt, operators);
        Tiles = tiles ?? volume.FindTiles();
    }

    /// <summary>The fluid, for its units and the names of its fields.</summary>
    public Volume Volume { get; }

    internal Tiles Tiles { get; }

    internal TensorOperators Operators { get; }

    /// <summary>The extinction of other fluids on these voxels, which adds to every shadow.</summary>
    private Quantity? Shade { get; init => field = Hold(value); }

    /// <summary>All the fluids on these voxels.</summary>
    private Volume Whole { get => field ?? Volume; init => field = Hold(value); }

    /// <summary>A field of the fluid.</summary>
    /// <exception cref="NodeException">It has no such field.</exception>
    public Quantity this[string field] => packed.GetValueOrDefault(field) ?? (packed[field] = Hold(TiledGrid.Pack(
        Volume.Stored.Fields.GetValueOrDefault(field)?.Values ?? throw new NodeException(
            $"The shading needs a field '{field}'. The fluid has: {string.Join(", ", Volume.Stored.Fields.Keys)}."),
        Tiles, Operators)));

    /// <summary>Three channels that are the same in every voxel, such as a colour.</summary>
    public Quantity Constant(Vector3 values) => Quantity.Of(values.Column(Tiles.Device).view(3, 1, 1, 1, 1));

    /// <summary>A camera's rays through the voxels.</summary>
    internal SweptProjection Seen(Shot shot, Film film) => new(Tiles, Volume.CellsToWorld, shot, film, Operators);

    /// <summary>The same voxels before stylization.</summary>
    public Voxels Unstylized() => unstylized ??= Hold(new Voxels(Volume.Unstylized(), lightsAt, Operators, Tiles));

    /// <summary>The light that reaches each voxel through an extinction. It has one channel if all is white.</summary>
    public Quantity Irradiance(Quantity extinction) => new Illumination(Shaded(extinction), this, lightsAt);

    /// <summary>The same on a surface with [3,...] normals, and a part of the unshadowed light as its bounce.</summary>
    internal Quantity Irradiance(Quantity extinction, Quantity normals, Quantity bounce) =>
        new SurfaceIllumination(extinction, normals, bounce, Shade, this, lightsAt);

    /// <summary>
    /// The part of the sky that each voxel sees, from 0 to 1. That takes a dozen shadows, so it is computed once, from
    /// the extinction as it stands, and has no gradient.
    /// </summary>
    public Quantity Openness(Quantity extinction)
    {
        using var scope = NewDisposeScope();
        return Quantity.Of(SkyThrough(Quantity.Peek([Shaded(extinction)])[0]));
    }

    /// <summary>The first or second fluid of a merge, on the same voxels, perhaps in the other's shadow.</summary>
    internal Voxels Part(int index, Quantity? shade = null)
    {
        if (Volume.Parts.Count == 0)
            throw new NodeException("Merge Shaders needs two fluids. Wire in the volume straight from Merge Volumes.");
        Volume part = Volume.Parts[index];
        parts[index] ??= Hold(new Volume(
            Volume.Space with { DensityUnit = part.Space.DensityUnit },
            Volume.Placement,
            new Regridding(part, Volume.CellsToWorld, Volume.Space.IsFlat).Over(Volume.Region))
        {
            Parts = part.Parts,
        });
        return new Voxels(parts[index]!, lightsAt, Operators, Tiles)
        {
            Shade = shade is null ? Shade : Shaded(shade),
            Whole = Whole,
        };
    }

    private Quantity Shaded(Quantity extinction) => Shade is null ? extinction : extinction + Shade;

    /// <summary>The sky's shadows are soft, so a large fluid casts them at half its resolution.</summary>
    private Tensor SkyThrough(Tensor extinction)
    {
        using var values = new SharedScope();
        if (Volume.Space.Span < FinestSky || !Coarse.CanHalve(Volume.Space.Domain.Size))
            return Quantity.Peek([new Illumination(Quantity.Of(extinction), this, _ => Sky)])[0];
        Tensor Filled(float value, Volume fluid) => full([], value, device: Tiles.Device).expand(fluid.Region.Shape());
        Volume halved = Volume.With([
            VolumeField.Amount(Volume.DensityName, Whole.Stored.Presence(Whole.Space)),
            VolumeField.Amount(nameof(extinction), Operators.Unpack(extinction, Tiles, Filled(0, Volume)))]).Halved();
        var coarse = new Voxels(halved, lightsAt, Operators);
        Tensor sky = coarse.SkyThrough(coarse[nameof(extinction)].Value);
        return Operators.Pack(halved.Enlarged(Operators.Unpack(sky, coarse.Tiles, Filled(1, halved))), Tiles);
    }
}
