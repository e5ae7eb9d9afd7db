using System.Numerics;
using Lnst.Nodes.Rendering;
using Lnst.Nodes.Scenes;

namespace Lnst.Nodes.Capacity;

/// <summary>Where a fluid lies in its source's domain, which says how many pixels show it.</summary>
internal sealed record Footprint(Space Space, Tiles Tiles)
{
    /// <summary>A fluid of which only the box is known.</summary>
    public static Footprint Of(Space space, Box box) =>
        new(space, new Tiles(new Region(box), [box.Min, box.Max - new Int3(1)], CPU));

    /// <summary>The space of a <see cref="Coarse"/> copy.</summary>
    public static Space Halved(Space space) => space with
    {
        Domain = Half(space.Domain),
        Coarsening = 2 * space.Coarsening,
        Thickness = space.Thickness / 2,
    };

    /// <summary>The footprint of a coarse copy, whose tiles fit the fluid more loosely.</summary>
    public Footprint Halved() => new(Halved(Space), new Tiles(
        new Region(Half(Tiles.Region.Bounds)),
        [.. Tiles.Corners.Select(corner => Tiles.TileOf(Half(corner)) * Tiles.Side).Distinct()],
        CPU));

    /// <summary>The camera, drawn back until the domain's front fits a perspective view as Scene's does.</summary>
    public Camera InPerspective(Camera camera)
    {
        float toFront = Space.Extent / 2f / float.TanPi(Framing.FieldOfView / 360);
        float distance = toFront + Vector3.Dot(Vector3.Abs(camera.Forward), Space.Domain.Size.ToVector()) / 2;
        int Widened(int pixels) => (int)(pixels * distance / toFront);
        return camera with { Distance = distance, Width = Widened(camera.Width), Height = Widened(camera.Height) };
    }

    /// <summary>The picture round the fluid in one of some views, or its crops.</summary>
    public Film Film(Camera[] cameras, bool cropped)
    {
        var cropping = new Cropping(
            Tiles, Matrix4x4.Identity, [.. cameras.Select(camera => camera.InCells())], 2f / cameras[0].Height);
        return cropped ? cropping.Least() : cropping.Whole();
    }

    private static Int3 Half(Int3 at) => new(at.X >> 1, at.Y >> 1, at.Z >> 1);

    private static Box Half(Box box) => Box.Between(Half(box.Min), Half(box.Max + new Int3(1)));
}
