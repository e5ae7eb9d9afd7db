using Lnst.Nodes.Sources;

namespace Lnst.Nodes.Capacity;

/// <summary>How large the value on a wire is in one frame. The default is no size at all, as a network has.</summary>
internal readonly record struct FluidSize
{
    /// <summary>Sample Particles' usual threshold.</summary>
    public const float Thin = 0.01f;

    /// <summary>A prime, so that the cells that are counted form no lines.</summary>
    private const int Stride = 31;

    /// <summary>The domain's size, which views are framed on.</summary>
    public Int3 Domain { get; init; }

    /// <summary>The cells of the box round the fluid.</summary>
    public Amount Cells { get; init; }

    /// <summary>The cells with more than <see cref="Thin"/> fluid in them.</summary>
    public Amount Occupied { get; init; }

    /// <summary>The cells with any fluid. Only those unlike their neighbour are sure to survive compression.</summary>
    public Amount Stored { get; init; }

    public Amount Particles { get; init; }

    /// <summary>The voxels of the tiles that lit smoke is computed on. None for a fluid that is not lit.</summary>
    public Amount Tiled { get; init; }

    /// <summary>The pixels that show the fluid, in all views.</summary>
    public Amount Pixels { get; init; }

    /// <summary>The setting that makes the fluid smaller, in words that follow "lower".</summary>
    public string? Knob { get; init; }

    /// <summary>The settings that make the pictures smaller.</summary>
    public string? PixelKnob { get; init; }

    public bool IsLiquid { get; init; }

    /// <summary>A liquid's cell and the distance between its particles, in world units.</summary>
    public (float Cell, float Spacing) Grain { get; init; }

    public int Dimensions => Domain.Z == 1 ? 2 : 3;

    public static FluidSize Of(SmokeFrame smoke, Space space)
    {
        var (occupied, filled, varied) = (0L, 0L, 0L);
        ReadOnlySpan<float> density = smoke.Tracer().Density.Span;
        for (int cell = 1; cell < density.Length; cell += Stride)
        {
            occupied += density[cell] > Thin * space.DensityUnit ? Stride : 0;
            filled += density[cell] != 0 ? Stride : 0;
            varied += density[cell] != 0 && density[cell] != density[cell - 1] ? Stride : 0;
        }

        return new FluidSize
        {
            Domain = space.Domain.Size,
            Cells = smoke.Region.Count,
            Occupied = occupied,
            Stored = new(varied, filled),
        };
    }

    /// <summary>A liquid fills at least its own volume, and may splash all over its domain.</summary>
    public static FluidSize OfLiquid(int count, LiquidGrid grid)
    {
        var (domain, detail) = (grid.Domain, grid.Spacing / grid.Cell);
        double volume = Math.Min(domain.Count, count * Math.Pow(detail, domain.Size.Z == 1 ? 2 : 3));
        return new FluidSize
        {
            Domain = domain.Size,
            Cells = new(volume / 2, domain.Count),
            Occupied = new(volume / 2, volume),
            Stored = Amount.About(2 * volume),
            Particles = count,
            IsLiquid = true,
            Grain = (grid.Cell, grid.Spacing),
        };
    }

    /// <summary>The same liquid on voxels of another size. It need not fill those between particles.</summary>
    public FluidSize Zoomed(float zoom) => Scaled(Math.Pow(zoom, Dimensions)) with
    {
        Occupied = Amount.About(Occupied.Likely * Math.Pow(zoom, Dimensions)),
        Particles = Particles,
        Domain = new Int3(Side(Domain.X, zoom), Side(Domain.Y, zoom), Dimensions == 2 ? 1 : Side(Domain.Z, zoom)),
        Grain = (Grain.Cell / zoom, Grain.Spacing),
    };

    /// <summary>The same fluid on tiles, which also hold the haze round it and a margin.</summary>
    public FluidSize OnTiles() => this with
    {
        Tiled =
            new Amount(Occupied.Least, Math.Min(1.2 * Cells.Likely, 2.2 * Occupied.Likely)) * (Dimensions == 2 ? 8 : 1),
    };

    /// <summary>The same size, where nothing vouches for it.</summary>
    public FluidSize Unsure() => Scaled(Amount.About(1));

    /// <summary>What a draft holds of it. Large smoke is halved, though its full-size density is kept.</summary>
    public FluidSize Drafted() =>
        Scaled(new Amount(1.0 / 8, !IsLiquid && Coarse.IsLarge(Domain) ? 0.3 : 1));

    public FluidSize Scaled(Amount factor) => this with
    {
        Cells = Cells * factor,
        Occupied = Occupied * factor,
        Stored = Stored * factor,
        Particles = Particles * factor,
        Tiled = Tiled * factor,
        Pixels = Pixels * factor,
    };

    private static int Side(int cells, float zoom) => Math.Max(2, (int)(cells * zoom));
}
