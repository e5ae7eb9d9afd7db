namespace Lnst.Nodes;

/// <summary>How large the value on a wire is in one frame.</summary>
public readonly record struct FluidSize
{
    /// <summary>Sample Particles' usual threshold.</summary>
    internal const float Thin = 0.01f;

    /// <summary>A prime, so that the voxels that are counted form no lines.</summary>
    private const int Stride = 31;

    /// <summary>The size of a value that holds no fluid and no picture, such as a shading.</summary>
    public static FluidSize None => default;

    /// <summary>Null where there is no fluid, or a plugin's.</summary>
    internal Space? Space { get; init; }

    internal Footprint? Footprint { get; init; }

    /// <summary>The voxels of the region that the fluid is stored over.</summary>
    public Estimate Voxels { get; init; }

    /// <summary>The voxels of the box round that region.</summary>
    internal Estimate BoxVoxels { get; init; }

    /// <summary>The voxels with more than <see cref="Thin"/> fluid in them.</summary>
    internal Estimate Occupied { get; init; }

    /// <summary>The voxels with any fluid. Only those unlike their neighbour are sure to survive compression.</summary>
    internal Estimate Stored { get; init; }

    /// <summary>The voxels of the tiles that hold the fluid, which carving and swept rays work on.</summary>
    public Estimate TiledVoxels { get; init; }

    /// <summary>The number of particles.</summary>
    public Estimate Particles { get; init; }

    /// <summary>The pixels that show the fluid, in all views.</summary>
    public Estimate Pixels { get; init; }

    /// <summary>The views or crops that share those pixels.</summary>
    internal int Views { get; init; }

    /// <summary>The density, and each further scalar field.</summary>
    public int Fields { get; init; }

    /// <summary>The channels of paint.</summary>
    internal int Paints { get; init; }

    /// <summary>The numbers that Optimize may change in each particle.</summary>
    internal int Changes { get; init; }

    internal bool IsCarved { get; init; }

    /// <summary>The bytes that a VDB gets from the source as they are, such as the velocity.</summary>
    internal double OtherGrids { get; init; }

    /// <summary>The setting that makes the fluid smaller, in words that follow "lower".</summary>
    internal string? Setting { get; init; }

    /// <summary>The settings that make the pictures smaller.</summary>
    internal string? PixelSetting { get; init; }

    /// <summary>A liquid's voxel and the distance between its particles, in world units.</summary>
    internal (float Voxel, float Spacing) Grain { get; init; }

    /// <summary>For a network: the bytes of its features and their gradients, for each pixel that it sees.</summary>
    internal double FeatureBytes { get; init; }

    /// <summary>For a scene: the degrees from which it looks down, and whether its camera is the user's own.</summary>
    internal (float Elevation, bool IsOwn)? View { get; init; }

    internal int Dimensions => Space is { IsFlat: true } ? 2 : 3;

    internal bool IsSparse => BoxVoxels.Likely > Voxels.Likely;

    internal static FluidSize Of(SmokeFrame smoke, Space space)
    {
        var (occupied, filled, varied, region) = (0L, 0L, 0L, smoke.Region);
        var corners = new HashSet<Int3>();
        ReadOnlySpan<float> density = smoke.Density.Span;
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
            Voxels = region.Count,
            BoxVoxels = region.Bounds.Count,
            Occupied = occupied,
            Stored = new(varied, filled),
            TiledVoxels = (double)corners.Count * Tiles.Voxels,
            Fields = 1 + smoke.Fields.Count,
        };
    }

    /// <summary>A fluid that has not been seen, in a box. Its tiles also hold the air round it.</summary>
    internal static FluidSize InBox(Space space, Box box, Estimate voxels, Estimate occupied) => new()
    {
        Space = space,
        Footprint = Footprint.Of(space, box),
        Voxels = voxels,
        BoxVoxels = voxels,
        Occupied = occupied,
        Stored = Estimate.About(1.5 * occupied.Likely),
        TiledVoxels = new Estimate(occupied.Least, Math.Min(voxels.Likely, 2 * occupied.Likely))
            * (space.IsFlat ? Tiles.Side : 1),
        Fields = 1,
    };

    /// <summary>What a node with these inputs goes by: the largest of each kind of thing among them.</summary>
    internal static FluidSize Joined(IReadOnlyList<FluidSize> inputs)
    {
        FluidSize picture = inputs.DefaultIfEmpty().MaxBy(input => input.Pixels.Likely);
        return inputs.DefaultIfEmpty().MaxBy(input => input.Voxels.Likely + input.Particles.Likely) with
        {
            Pixels = picture.Pixels,
            Views = picture.Views,
            PixelSetting = picture.PixelSetting,
            FeatureBytes = inputs.DefaultIfEmpty().Max(input => input.FeatureBytes),
            View = inputs.Select(input => input.View).LastOrDefault(view => view is not null),
        };
    }

    /// <summary>A liquid fills at least its own volume, and may splash all over its domain.</summary>
    internal static FluidSize OfLiquid(int count, LiquidGrid grid)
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
    internal FluidSize Zoomed(float zoom) => Scaled(Math.Pow(zoom, Dimensions)) with
    {
        Occupied = Estimate.About(Occupied.Likely * Math.Pow(zoom, Dimensions)),
        Particles = Particles,
        Grain = (Grain.Voxel / zoom, Grain.Spacing),
    };

    /// <summary>What Upscale makes of it.</summary>
    internal FluidSize Refined(int factor) => Space is not { } space ? this : Scaled(Math.Pow(factor, Dimensions)) with
    {
        Space = space with
        {
            Domain = space.Domain.Times(new Int3(factor, factor, space.IsFlat ? 1 : factor)),
            Refinement = space.Refinement * factor,
            Thickness = space.Thickness * factor,
        },
    };

    /// <summary>Its <see cref="Coarse"/> copy.</summary>
    internal FluidSize Halved() => Scaled(1.0 / (1 << Dimensions)) with
    {
        Space = Space is null ? null : Coarse.Halved(Space),
        Footprint = Footprint?.Halved(),
    };

    /// <summary>The counts on the voxels that will be written. The particles stay as few as they are.</summary>
    internal FluidSize AtFullSize() =>
        Scaled(Math.Pow(Space?.Coarsening ?? 1, Dimensions)) with { Particles = Particles };

    /// <summary>The fluid as one dense box, which a node asks for.</summary>
    internal FluidSize Dense(string node) => !IsSparse ? this : this with
    {
        Voxels = BoxVoxels,
        Setting = $"the size of the fluid's bounding box (node '{node}' needs all of it as one dense grid, which is "
            + $"{Math.Round(BoxVoxels.Likely / Voxels.Likely)} times the voxels near the fluid)",
    };

    /// <summary>The same size, where nothing vouches for it.</summary>
    internal FluidSize Unsure() => Scaled(Estimate.About(1));

    /// <summary>The bytes to compute a deferred grid, which the first node that draws or writes it needs.</summary>
    internal Estimate ToEvaluate() => IsCarved ? TiledVoxels * (80 + 40 * Fields) : Voxels * 8 + Particles * 20;

    private FluidSize Scaled(Estimate factor) => this with
    {
        Voxels = Voxels * factor,
        BoxVoxels = BoxVoxels * factor,
        Occupied = Occupied * factor,
        Stored = Stored * factor,
        Particles = Particles * factor,
        TiledVoxels = TiledVoxels * factor,
        Pixels = Pixels * factor,
    };
}
