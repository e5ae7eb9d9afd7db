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
    public Volume(Volume plain, Quantity density)
    {
        Space = plain.Space;
        Box = plain.Box;
        Placement = plain.Placement;
        Density = Hold(density);
        Plain = Keep(plain.Plain);
    }

    /// <summary>The domain, the up axis and the unit of density.</summary>
    public Space Space { get; }

    /// <summary>The cells that the tensors cover. There is no fluid outside.</summary>
    public Box Box { get; }

    /// <summary>Where the cells lie in the world and in the file that they came from.</summary>
    public Placement Placement { get; }

    /// <summary>[z,y,x], in the input's units.</summary>
    public Quantity Density { get; }

    /// <summary>[z,y,x]: the density before stylization, which sets exposure, masks and the mass to keep.</summary>
    public Tensor Plain { get; }

    /// <summary>[3,z,y,x]: xyz on the cells' lower faces, in cells per frame, towards the next frame.</summary>
    public Tensor? Velocity { get; }
}
