using System.Runtime.CompilerServices;
using Lnst.Nodes.Operators;

namespace Lnst.Nodes.Surfaces;

/// <summary>
/// Says how a liquid's particles make a surface, for every Liquid Surface after it. It also keeps the liquid's drops as
/// they are, since a pattern would only erase what is so small.
/// </summary>
[Node("prepare-surface", "Transfer", Lane = Lane.Io)]
internal sealed class PrepareSurface : FrameNode<Particles>, IHasCost
{
    /// <summary>The radius in particle spacings, where none is given.</summary>
    private const float UsualRadius = 2;

    private const int MostVoxels = 1 << 29;
    private const float Support = 2;

    /// <summary>The part of its surroundings that is liquid, for a held particle and for a free one.</summary>
    private const float Held = 0.12f, Free = 0.3f;

    /// <summary>Boxed, so that the copies of a node with keys share it.</summary>
    private readonly StrongBox<int> hasWarned = new();

    /// <summary>A liquid's particles.</summary>
    public required Input<Particles> Particles { get; init; }

    /// <summary>
    /// The radius of a particle, as in Blender's Points to Volume. Voxels are half as wide. Larger is smoother and
    /// quicker, and holds less of the pattern. 0 takes twice the particles' spacing.
    /// </summary>
    [Parameter(Min = 0, Max = 1e6, Unit = "world units")]
    public float Radius { get; init; }

    /// <summary>
    /// Lets the liquid grow only upwards, which keeps it out of a floor and walls of any shape. Turn it off for a
    /// liquid that touches nothing.
    /// </summary>
    [Parameter]
    public bool Contained { get; init; } = true;

    /// <inheritdoc/>
    public Cost CostOf(FluidSize input, int? frame)
    {
        if (input.Space is not { IsLiquid: true })
            return new(input);
        string? setting = Radius > 0 ? $"the number of voxels with a larger {Context.NodeId}.radius" : input.Setting;
        return new(input.Zoomed(Zoom(input.Grain.Voxel, input.Grain.Spacing)) with { Setting = setting });
    }

    /// <inheritdoc/>
    protected override Particles Process(Frame frame)
    {
        Particles particles = frame.Get(Particles);
        if (particles.All.Liquid is not { Grid: var grid } liquid)
            throw new NodeException("Only a liquid has a surface, and these particles are smoke's.");
        var settings = new SurfaceSettings(Zoom(grid.Cell, grid.Spacing), Contained);
        string usual = Hint(FormattableString.Invariant($"radius={UsualRadius * grid.Spacing:G2}"));
        var (box, strays) = LiquidSurface.Extent(particles, settings.Zoom);
        if ((double)box.Size.X * box.Size.Y * box.Size.Z > MostVoxels)
            throw new NodeException($"The surface spans {box.Size} voxels, which is too many. Use {usual} or more.");
        if (Radius > 0 && Radius / grid.Spacing is < 0.8f or > 20 && IsFirst(1))
        {
            Context.Warn(FormattableString.Invariant($"The particles are {grid.Spacing:G3} apart, so this radius ")
                + $"makes {(Radius < grid.Spacing ? "separate beads" : "a blob")} of the liquid. Use {usual} or so.");
        }

        if (strays > 0 && IsFirst(2))
            Context.Warn($"Particles that have strayed far from the liquid get no surface: {strays} in this frame.");
        Tensor freedom = Freedom(particles);
        return new Particles(particles.All with
        {
            Liquid = liquid with { Surface = settings },
            Freedom = particles.All.Freedom is { } earlier ? freedom.mul_(earlier) : freedom,
        });
    }

    /// <summary>[N]: 0 in a drop, and 1 in a body of liquid.</summary>
    private Tensor Freedom(Particles particles)
    {
        Volume source = particles.Source;
        Tensor wide = Enumerable.Range(0, 3).Aggregate(source.Plain, (grid, _) => Grids.Blur(grid, 1f / 3));
        Tensor filled = Context.Operators().Splatter(particles.Positions, source.Box).Gather(wide, Support)
            / Splatter.RestWeight(Support, source.Space.IsFlat);
        return ((filled - Held) / (Free - Held)).clamp_(0, 1);
    }

    private bool IsFirst(int warning) => (Interlocked.Or(ref hasWarned.Value, warning) & warning) == 0;

    /// <summary>The surface's voxels to one of the particles' voxels.</summary>
    private float Zoom(float voxel, float spacing) => 2 * voxel / (Radius > 0 ? Radius : UsualRadius * spacing);
}
