using Lnst.Nodes.Sources;

namespace Lnst.Nodes.Capacity;

/// <summary>How large the value on a wire is in one frame. The default is no size at all, as a network has.</summary>
internal readonly record struct FluidSize
{
    /// <summary>Sample Particles' usual threshold.</summary>
    public const float Thin = 0.01f;

    /// <summary>A prime, so that the voxels that are counted form no lines.</summary>
    private const int Stride = 31;

    /// <summary>Null where there is no fluid, or a plugin's.</summary>
    public Space? Space { get; init; }

    public Footprint? Footprint { get; init; }

    /// <summary>The voxels of the region that the fluid is stored over.</summary>
    public Amount Cells { get; init; }

    /// <summary>The voxels of the box round that region.</summary>
    public Amount BoxCells { get; init; }

    /// <summary>The voxels with more than <see cref="Thin"/> fluid in them.</summary>
    public Amount Occupied { get; init; }

    /// <summary>The voxels with any fluid. Only those unlike their neighbour are sure to survive compression.</summary>
    public Amount Stored { get; init; }

    /// <summary>The voxels of the tiles that hold the fluid, which carving and swept rays work on.</summary>
    public Amount Tiled { get; init; }

    public Amount Particles { get; init; }

    /// <summary>The pixels that show the fluid, in all views.</summary>
    public Amount Pixels { get; init; }

    /// <summary>The views or crops that share those pixels.</summary>
    public int Views { get; init; }

    /// <summary>The density, and each further scalar field.</summary>
    public int Fields { get; init; }

    /// <summary>The channels of paint.</summary>
    public int Paints { get; init; }

    /// <summary>The numbers that Optimize may change in each particle.</summary>
    public int Changes { get; init; }

    public bool IsCarved { get; init; }

    /// <summary>The bytes that a VDB gets from the source as they are, such as the velocity.</summary>
    public double OtherGrids { get; init; }

    /// <summary>The setting that makes the fluid smaller, in words that follow "lower".</summary>
    public string? Knob { get; init; }

    /// <summary>The settings that make the pictures smaller.</summary>
    public string? PixelKnob { get; init; }

    /// <summary>A liquid's voxel and the distance between its particles, in world units.</summary>
    public (float Cell, float Spacing) Grain { get; init; }

    public int Dimensions => Space is { IsFlat: true } ? 2 : 3;

    public bool IsSparse => BoxCells.Likely > Cells.Likely;

    public static FluidSize Of(SmokeFrame smoke, Space space)
    {
        var (occupied, filled, varied, region) = (0L, 0L, 0L, smoke.Region);
        var corners = new HashSet<Int3>();
        ReadOnlySpan<float> density = smoke.Tracer().Density.Span;
        for (int cell = 1, block = 0; cell < density.Length; cell += Stride)
        {
            filled += density[cell] != 0 ? Stride : 0;
            varied += density[cell] != 0 && density[cell] != density[cell - 1] ? Stride : 0;
            if (density[cell] <= Thin * space.DensityUnit)
                continue;
            while (cell >= region.Start(block + 1))
                block++;
            occupied += Stride;
            var (min, size) = region.Blocks[block];
            var (row, x) = Math.DivRem(cell - (int)region.Start(block), size.X);

            // Tiles reach a margin beyond the fluid. Each of the voxels looks that far in one direction.
            Int3 aside = Tiles.Steps[cell / Stride % Tiles.Steps.Count] * Tiles.Margin;
            Int3 voxel = min + new Int3(x, row % size.Y, row / size.Y);
            corners.Add(Tiles.TileOf(region.Bounds.Contains(voxel + aside) ? voxel + aside : voxel) * Tiles.Side);
        }

        return new FluidSize
        {
            Space = space,
            Footprint = corners.Count == 0 ? null : new Footprint(space, new Tiles(region, [.. corners], CPU)),
            Cells = region.Count,
            BoxCells = region.Bounds.Count,
            Occupied = occupied,
            Stored = new(varied, filled),
            Tiled = (double)corners.Count * Tiles.Voxels,
            Fields = 1 + smoke.Fields.Count,
        };
    }

    /// <summary>A fluid that has not been seen, in a box. Its tiles also hold the air round it.</summary>
    public static FluidSize InBox(Space space, Box box, Amount cells, Amount occupied) => new()
    {
        Space = space,
        Footprint = Footprint.Of(space, box),
        Cells = cells,
        BoxCells = cells,
        Occupied = occupied,
        Stored = Amount.About(1.5 * occupied.Likely),
        Tiled = new Amount(occupied.Least, Math.Min(cells.Likely, 2 * occupied.Likely))
            * (space.IsFlat ? Tiles.Side : 1),
        Fields = 1,
    };

    /// <summary>A liquid fills at least its own volume, and may splash all over its domain.</summary>
    public static FluidSize OfLiquid(int count, LiquidGrid grid)
    {
        Space space = grid.Space;
        double volume = Math.Min(grid.Domain.Count, count * Math.Pow(grid.Spacing / grid.Cell, space.IsFlat ? 2 : 3));
        return InBox(space, grid.Domain, new(volume, grid.Domain.Count), volume) with
        {
            Particles = count,
            Changes = 3,
            Grain = (grid.Cell, grid.Spacing),
        };
    }

    /// <summary>The same liquid on voxels of another size. It need not fill those between particles.</summary>
    public FluidSize Zoomed(float zoom) => Scaled(Math.Pow(zoom, Dimensions)) with
    {
        Occupied = Amount.About(Occupied.Likely * Math.Pow(zoom, Dimensions)),
        Particles = Particles,
        Grain = (Grain.Cell / zoom, Grain.Spacing),
    };

    /// <summary>What Upscale makes of it.</summary>
    public FluidSize Refined(int factor) => Space is not { } space ? this : Scaled(Math.Pow(factor, Dimensions)) with
    {
        Space = space with
        {
            Domain = space.Domain.Times(new Int3(factor, factor, space.IsFlat ? 1 : factor)),
            Refinement = space.Refinement * factor,
            Thickness = space.Thickness * factor,
        },
    };

    /// <summary>Its <see cref="Coarse"/> copy.</summary>
    public FluidSize Halved() => Scaled(1.0 / (1 << Dimensions)) with
    {
        Space = Space is null ? null : Footprint.Halved(Space),
        Footprint = Footprint?.Halved(),
    };

    /// <summary>The counts on the voxels that will be written. The particles stay as few as they are.</summary>
    public FluidSize AtFullSize() =>
        Scaled(Math.Pow(Space?.Coarsening ?? 1, Dimensions)) with { Particles = Particles };

    /// <summary>The fluid as one dense box, which a node asks for.</summary>
    public FluidSize Dense(string node) => !IsSparse ? this : this with
    {
        Cells = BoxCells,
        Knob = $"the size of the fluid's bounding box (node '{node}' needs all of it as one dense grid, which is "
            + $"{Math.Round(BoxCells.Likely / Cells.Likely)} times the voxels near the fluid)",
    };

    /// <summary>The same size, where nothing vouches for it.</summary>
    public FluidSize Unsure() => Scaled(Amount.About(1));

    private FluidSize Scaled(Amount factor) => this with
    {
        Cells = Cells * factor,
        BoxCells = BoxCells * factor,
        Occupied = Occupied * factor,
        Stored = Stored * factor,
        Particles = Particles * factor,
        Tiled = Tiled * factor,
        Pixels = Pixels * factor,
    };
}
