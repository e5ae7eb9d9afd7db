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
        Velocity = Keep(velocity);
    }

    /// <summary>Makes a stylized volume in the place of an unstylized one.</summary>
    public Volume(Volume plain, Quantity density, Tint? tint = null)
    {
        Space = plain.Space;
        Box = plain.Box;
        Placement = plain.Placement;
        Density = Hold(density);
        Plain = Keep(plain.Plain);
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
    public Tensor? Velocity { get; }

    /// <summary>The fluid's colour or emission, if it has one.</summary>
    public Tint? Tint { get; }

    /// <summary>From a position in cells to the world.</summary>
    public Matrix4x4 CellsToWorld =>
        Matrix4x4.CreateScale(new Vector3(1f / Space.Refinement) with { Z = Space.IsFlat ? 1 : 1f / Space.Refinement })
        * Matrix4x4.CreateTranslation(new Vector3(-0.5f)) * Placement.IndexToWorld;

    /// <summary>The same volume before stylization, and without the memory of its velocity.</summary>
    public Volume Unstylized() => new(Space, Box, Placement, Plain);
}

/// <summary>A grid that says how the fluid in each cell looks.</summary>
/// <param name="Name">Cd for a colour; any other name for a scalar, such as emission.</param>
/// <param name="Channels">3 for a colour, 1 for a scalar.</param>
/// <param name="Values">[channels,z,y,x], from 0 to 1.</param>
public sealed record Tint(string Name, int Channels, Quantity Values);
