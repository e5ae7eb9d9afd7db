namespace Lnst.Nodes;

/// <summary>Where a fluid lies in its source's domain, which says how many pixels show it.</summary>
internal sealed record Footprint(Space Space, Tiles Tiles)
{
    /// <summary>A fluid of which only the box is known.</summary>
    public static Footprint Of(Space space, Box box) =>
        new(space, new Tiles(new Region(box), [box.Min, box.Max - new Int3(1)], CPU));

    /// <summary>The footprint of a coarse copy, whose tiles fit the fluid more loosely.</summary>
    public Footprint Halved()
    {
        Box Half(Box box) => Coarse.Half(box, Coarse.Ratio(Space));
        Int3[] corners = [.. Tiles.Corners
            .Select(corner => Tiles.TileOf(Half(new Box(corner, new Int3(1))).Min) * Tiles.Side).Distinct()];
        return new(Coarse.Halved(Space), new Tiles(new Region(Half(Tiles.Region.Bounds)), corners, CPU));
    }
}
