using System.Collections.ObjectModel;

namespace Lnst.Nodes;

/// <summary>
/// A volume's fields and its velocity, laid out over one region. <see cref="Volume"/> describes them.
/// </summary>
internal sealed class FieldSet : TensorValue
{
    /// <summary>A later field replaces an earlier one of the same name.</summary>
    public FieldSet(Region region, IEnumerable<VolumeField> fields, Tensor? velocity = null)
    {
        (Region, Velocity) = (region, Keep(velocity));
        var named = new OrderedDictionary<string, VolumeField>();
        IEnumerable<VolumeField> latest = fields.Reverse().DistinctBy(each => each.Name).Reverse();
        foreach (VolumeField each in latest.OrderBy(each => each.Name != Volume.DensityName))
            named.Add(each.Name, each with { Values = Hold(each.Values), Plain = Keep(each.Plain) });
        Fields = new ReadOnlyDictionary<string, VolumeField>(named);
        Plain = Fields.GetValueOrDefault(Volume.DensityName) is { Kind: FieldKind.Amount, Plain: { } plain }
            ? plain
            : throw new ArgumentException($"A volume's '{Volume.DensityName}' must be an amount.", nameof(fields));
    }

    public Region Region { get; }

    public IReadOnlyDictionary<string, VolumeField> Fields { get; }

    public Quantity Density => Fields[Volume.DensityName].Values;

    public Tensor Plain { get; }

    public Tensor? Velocity { get; }

    public Tint? Tint => Fields.Values.LastOrDefault(each => each.Kind == FieldKind.Paint) is { } paint
        ? new Tint(paint.Name, paint.Channels, paint.Values)
        : null;

    /// <summary>The flame of a fire, as it was before stylization.</summary>
    public Tensor? Flame =>
        Fields.GetValueOrDefault(SmokeField.Flame) is { Kind: FieldKind.Amount } flame ? flame.Plain : null;

    /// <summary>Where the unstylized fluid is, as a density. A full flame counts as thick smoke.</summary>
    public Tensor Presence(Space space) => Flame is { } flame ? maximum(Plain, flame * space.DensityUnit) : Plain;

    public FieldSet WithDensity(Quantity density) =>
        new(Region, [.. Fields.Values, Fields[Volume.DensityName] with { Values = density }], Velocity);

    /// <summary>The same values over another region, and zeros where this one does not reach.</summary>
    public FieldSet Over(Region other)
    {
        Tensor? Moved(Tensor? grid) => grid is null ? null : Region.Recrop(grid, other);
        return new FieldSet(
            other,
            Fields.Values.Select(each =>
                each with { Values = Region.Recrop(each.Values, other), Plain = Moved(each.Plain) }),
            Moved(Velocity));
    }
}
