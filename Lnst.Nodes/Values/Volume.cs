using System.Numerics;

namespace Lnst.Nodes;

/// <summary>One frame of a fluid as named fields on a grid, cropped to where the fluid is.</summary>
/// <remarks>
/// A sparse fluid is stored only in blocks near it. Its dense tensors are made when one of them is first asked for, and
/// then take the memory of the whole <see cref="Box"/>.
/// </remarks>
public sealed class Volume : TensorValue
{
    /// <summary>The name of the field that every volume has.</summary>
    public const string DensityName = "density";

    /// <summary>The most voxels that a volume may have.</summary>
    internal const long MostVoxels = 1 << 29;

    private readonly Deferred<FieldSet>? dense;

    /// <summary>Makes an unstylized volume.</summary>
    public Volume(Space space, Box box, Placement placement, Tensor density, Tensor? velocity = null)
        : this(space, box, placement, [VolumeField.Amount(DensityName, density)], velocity) =>
        SourceInfo = velocity is null ? null : new SourceInfo(space, box, velocity);

    /// <summary>
    /// Makes a stylized volume in the place of an unstylized one. It keeps the other fields, but has no paint unless
    /// it is given a tint.
    /// </summary>
    public Volume(Volume plain, Quantity density, Tint? tint = null)
        : this(plain, Tinted(plain.WithDensity(density).Fields.Values, tint))
    {
    }

    /// <summary>Makes a volume of dense fields. A later field replaces an earlier one of the same name.</summary>
    internal Volume(
        Space space, Box box, Placement placement, IEnumerable<VolumeField> fields, Tensor? velocity = null)
        : this(space, placement, new FieldSet(new Region(box), fields, velocity))
    {
    }

    internal Volume(Space space, Placement placement, FieldSet stored)
    {
        (Space, Placement, Stored) = (space, placement, Hold(stored));
        dense = stored.Region.IsBox ? null : Hold(new Deferred<FieldSet>(() => Densified(stored), stored));
    }

    /// <summary>Makes a volume of other dense fields on the voxels of a given one.</summary>
    internal Volume(Volume place, IEnumerable<VolumeField> fields, Tensor? velocity = null)
        : this(place, new FieldSet(new Region(place.Box), fields, velocity))
    {
    }

    /// <summary>Makes a volume of other fields in the place of a given one.</summary>
    internal Volume(Volume place, FieldSet stored)
        : this(place.Space, place.Placement, stored) => (Full, SourceInfo) = (place.Full, place.SourceInfo);

    /// <summary>The domain, the up axis and the unit of density.</summary>
    public Space Space { get; }

    /// <summary>The voxels that the tensors cover. There is no fluid outside.</summary>
    public Box Box => Region.Bounds;

    /// <summary>Where the input's voxels lie in the world and in the file that they came from.</summary>
    public Placement Placement { get; }

    /// <summary>The fields by name: the density, then the others in the order in which they were last set.</summary>
    public IReadOnlyDictionary<string, VolumeField> Fields => Dense.Fields;

    /// <summary>[z,y,x], in the input's units.</summary>
    public Quantity Density => Dense.Density;

    /// <summary>[z,y,x]: the density before stylization, which sets exposure, masks and the mass to keep.</summary>
    public Tensor Plain => Dense.Plain;

    /// <summary>[3,z,y,x]: xyz on the voxels' lower faces, in voxels per frame, towards the next frame.</summary>
    public Tensor? Velocity => Dense.Velocity;

    /// <summary>The colour or emission that the fluid was painted with last, if it has any.</summary>
    public Tint? Tint => Stored.Tint is null ? null : Dense.Tint;

    /// <summary>From a position in voxels to the world.</summary>
    public Matrix4x4 CellsToWorld => Matrix4x4.CreateScale(CellWidth, CellWidth, Space.IsFlat ? 1 : CellWidth)
        * Matrix4x4.CreateTranslation(new Vector3(-0.5f)) * Placement.IndexToWorld;

    /// <summary>The fields as they are stored. A node that reads only these never needs the dense box.</summary>
    internal FieldSet Stored { get; }

    internal Region Region => Stored.Region;

    internal Device Device => Stored.Plain.device;

    /// <summary>The unstylized volume that this is a <see cref="Coarse"/> copy of.</summary>
    internal Volume? Full { get; init => field = Hold(value); }

    /// <summary>The last in the chain of <see cref="Full"/> volumes, or this one.</summary>
    internal Volume Original => Full?.Original ?? this;

    /// <summary>Null for a volume that has no one source, such as a merged one.</summary>
    internal SourceInfo? SourceInfo { get; init => field = Hold(value); }

    /// <summary>For a merged volume, the two fluids on their own grids. A change to its fields drops them.</summary>
    internal IReadOnlyList<Volume> Parts { get; init => field = [.. value.Select(part => Hold(part))]; } = [];

    private FieldSet Dense => dense?.Value ?? Stored;

    private float CellWidth => (float)Space.Coarsening / Space.Refinement;

    /// <summary>The same volume before stylization, and without its <see cref="Velocity"/>.</summary>
    public Volume Unstylized() =>
        new(this, new FieldSet(Region, Stored.Fields.Values.Select(each => each.Unstylized()).OfType<VolumeField>()))
        {
            Parts = [.. Parts.Select(part => part.Unstylized())],
        };

    /// <summary>The same volume with a stylized [z,y,x] density.</summary>
    public Volume WithDensity(Quantity density) => WithField(Fields[DensityName] with { Values = density });

    /// <summary>
    /// The same volume with a field added, or replaced by name. An amount that replaces another counts as its
    /// stylization, so the plain values stay.
    /// </summary>
    public Volume WithField(VolumeField field)
    {
        if (field.Kind == FieldKind.Amount && Fields.GetValueOrDefault(field.Name) is { Kind: FieldKind.Amount } old)
            field = old with { Values = field.Values };
        return new Volume(this, [.. Fields.Values, field], Velocity);
    }

    /// <summary>The domain's longest side, in world units.</summary>
    internal float WorldExtent() =>
        Enumerable.Range(0, 3).Max(axis => Space.Domain.Size[axis] * CellsToWorld.GetRow(axis).AsVector3().Length());

    /// <summary>The <see cref="Space.Span"/>, in world units.</summary>
    internal float WorldSpan() => WorldExtent() / Space.Magnification;

    /// <summary>The tiles that it was carved on, or else those round it.</summary>
    internal Tiles FindTiles() => (Stored.Density as TiledGrid)?.Tiles
        ?? Tiles.Round(maximum(Stored.Presence(Space), Stored.Density.Value), Region, Space);

    /// <summary>A volume of other fields over the same <see cref="Region"/>, with no velocity.</summary>
    internal Volume With(IEnumerable<VolumeField> fields) => new(this, new FieldSet(Region, fields));

    /// <summary>The same volume on a device. It can still be optimised on the one that it came from.</summary>
    internal Volume On(Device device)
    {
        if (Stored.Plain.IsOn(device))
            return this;
        IEnumerable<VolumeField> moved = Stored.Fields.Values.Select(each => each.Map(grid => grid.to(device)));
        return new Volume(Space, Placement, new FieldSet(Region, moved, Stored.Velocity?.to(device)))
        {
            Full = Full?.On(device),
            SourceInfo = SourceInfo,
            Parts = [.. Parts.Select(part => part.On(device))],
        };
    }

    /// <summary>The same voxels elsewhere, in a world with some up axis.</summary>
    internal Volume Moved(Matrix4x4 move, UpAxis up) => new(Space with { WorldUp = up }, Placement.Moved(move), Stored)
    {
        Full = Full?.Moved(move, up),
        SourceInfo = SourceInfo,
        Parts = [.. Parts.Select(part => part.Moved(move, up))],
    };

    /// <summary>No fluid, with the same fields, on the grid that this one is written on.</summary>
    internal Volume Emptied()
    {
        VolumeField Zero(VolumeField each)
        {
            Tensor none = zeros(each.Kind == FieldKind.Amount ? [1, 1, 1] : [each.Channels, 1, 1, 1], device: Device);
            return each with { Values = Quantity.Of(none), Plain = each.Plain is null ? null : none };
        }

        var voxel = new Region(new Box(Original.Space.Domain.Min, new Int3(1)));
        return new Volume(Original.Space, Placement.Emptied(), new FieldSet(voxel, Stored.Fields.Values.Select(Zero)))
        {
            Parts = [.. Parts.Select(part => part.Emptied())],
        };
    }

    private static FieldSet Densified(FieldSet stored) => stored.Region.Bounds is { Count: <= MostVoxels } box
        ? stored.Over(new Region(box))
        : throw new NodeException(
            $"This needs the fluid as one dense grid, and {stored.Region.Bounds.Size} voxels are too many for that. "
            + "Crop the cache, or resample it to larger voxels.");

    private static IEnumerable<VolumeField> Tinted(IEnumerable<VolumeField> fields, Tint? tint) => tint is null
        ? fields.Where(each => each.Kind != FieldKind.Paint)
        : fields.Append(VolumeField.Paint(tint.Name, tint.Channels, tint.Values));
}

/// <summary>A grid that says how the fluid in each voxel looks.</summary>
/// <param name="Name">Cd for a colour; any other name for a scalar, such as emission.</param>
/// <param name="Channels">3 for a colour, 1 for a scalar.</param>
/// <param name="Values">[channels,z,y,x], from 0 to 1.</param>
public sealed record Tint(string Name, int Channels, Quantity Values);
