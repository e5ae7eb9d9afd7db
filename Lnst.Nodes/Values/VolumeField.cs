namespace Lnst.Nodes;

/// <summary>What a field's values mean, which decides their shape and how they merge and are written.</summary>
public enum FieldKind
{
    /// <summary>[z,y,x]: how much of something a voxel holds, such as density. Amounts add.</summary>
    Amount,

    /// <summary>
    /// [channels,z,y,x], from 0 to 1: how the fluid in a voxel looks. Paint mixes by density, and is written only where
    /// there is density.
    /// </summary>
    Paint,
}

/// <summary>A named grid over a volume's box. The volume that has it keeps its values alive.</summary>
public sealed record VolumeField
{
    private VolumeField(string name, FieldKind kind, int channels, Quantity values)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(channels, 1);
        (Name, Kind, Channels, Values) = (name, kind, channels, values);
    }

    /// <summary>The name in the volume and in exported files.</summary>
    public string Name { get; }

    /// <summary>Whether it is an amount or paint.</summary>
    public FieldKind Kind { get; }

    /// <summary>3 for a colour, 1 for a scalar.</summary>
    public int Channels { get; }

    /// <summary>The values, in the shape that the kind gives.</summary>
    public Quantity Values { get; init; }

    /// <summary>The values before stylization. Null for paint that the stylization brought.</summary>
    public Tensor? Plain { get; internal init; }

    /// <summary>An unstylized [z,y,x] amount.</summary>
    public static VolumeField Amount(string name, Tensor values) =>
        new(name, FieldKind.Amount, 1, Quantity.Of(values)) { Plain = values };

    /// <summary>A [channels,z,y,x] colour or scalar.</summary>
    public static VolumeField Paint(string name, int channels, Quantity values) =>
        new(name, FieldKind.Paint, channels, values);

    /// <summary>The field with other values, which count as unstylized.</summary>
    internal VolumeField WithPlain(Tensor values) => this with { Values = Quantity.Of(values), Plain = values };

    /// <summary>The field before stylization, if it was there.</summary>
    internal VolumeField? Unstylized() => Plain is null ? null : WithPlain(Plain);

    /// <summary>The field with a differentiable function applied to its values and to its plain ones.</summary>
    internal VolumeField Map(Func<Tensor, Tensor> function) => this with
    {
        Values = new Formula(x => function(x[0]), Values),
        Plain = Plain is null ? null : function(Plain),
    };
}
