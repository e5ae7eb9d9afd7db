using System.Numerics;

namespace Lnst.Nodes;

/// <summary>One frame of a fluid on a grid, cropped to where the fluid is.</summary>
public sealed class Volume : TensorValue
{
    /// <summary>Makes an unstylized volume.</summary>
    public Volume(Space space, Box box, Placement placement, Tensor density, Tensor? velocity = null)
    {
        Space = space;
        Box = box;
        Placement = placement;
        Density = Hold(Quantity.Of(density));
        Plain = Keep(density);
        Velocity = velocity;
    }

    /// <summary>Makes a stylized volume in the place of an unstylized one.</summary>
    public Volume(Volume plain, Quantity density, Tint? tint = null)
    {
        Space = plain.Space;
        Box = plain.Box;
        Placement = plain.Placement;
        Density = Hold(density);
        Plain = Keep(plain.Plain);
        Full = plain.Full;
        Tint = tint;
        Hold(tint?.Values);
    }

    /// <summary>The domain, the up axis and the unit of density.</summary>
    public Space Space { get; }

    /// <summary>The cells that the tensors cover. There is no fluid outside.</summary>
    public Box Box { get; }

    /// <summary>Where the input's cells lie in the world and in the file that they came from.</summary>
    public Placement Placement { get; }

    /// <summary>[z,y,x], in the input's units.</summary>
    public Quantity Density { get; }

    /// <summary>[z,y,x]: the density before stylization, which sets exposure, masks and the mass to keep.</summary>
    public Tensor Plain { get; }

    /// <summary>[3,z,y,x]: xyz on the cells' lower faces, in cells per frame, towards the next frame.</summary>
    public Tensor? Velocity { get; private init => field = Keep(value); }

    /// <summary>The fluid's colour or emission, if it has one.</summary>
    public Tint? Tint { get; }

    /// <summary>From a position in cells to the world.</summary>
    public Matrix4x4 CellsToWorld => Matrix4x4.CreateScale(CellWidth, CellWidth, Space.IsFlat ? 1 : CellWidth)
        * Matrix4x4.CreateTranslation(new Vector3(-0.5f)) * Placement.IndexToWorld;

    /// <summary>In a draft, the unstylized volume that this is a <see cref="Coarse"/> copy of.</summary>
    internal Volume? Full { get; init => field = Hold(value); }

    private float CellWidth => (float)Space.Coarsening / Space.Refinement;

    /// <summary>The same volume before stylization, and without the memory of its velocity.</summary>
    public Volume Unstylized() => new(Space, Box, Placement, Plain) { Full = Full };

    /// <summary>The same volume on a device. It can still be optimised on the one that it came from.</summary>
    internal Volume On(Device device)
    {
        if (Plain.IsOn(device))
            return this;
        var plain =
            new Volume(Space, Box, Placement, Plain.to(device), Velocity?.to(device)) { Full = Full?.On(device) };
        Tint? tint = Tint is null ? null : Tint with { Values = Tint.Values.On(device) };
        return new Volume(plain, Density.On(device), tint) { Velocity = plain.Velocity };
    }
}

/// <summary>A grid that says how the fluid in each cell looks.</summary>
/// <param name="Name">Cd for a colour; any other name for a scalar, such as emission.</param>
/// <param name="Channels">3 for a colour, 1 for a scalar.</param>
/// <param name="Values">[channels,z,y,x], from 0 to 1.</param>
public sealed record Tint(string Name, int Channels, Quantity Values);
