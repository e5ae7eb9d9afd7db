using Lnst.Nodes.Operators;

namespace Lnst.Nodes.Surfaces;

/// <summary>Keeps a liquid's drops as they are. A pattern would only erase what is so small.</summary>
[Node("hold-spray", "Transfer", Lane = Lane.Io)]
internal sealed class HoldSpray : FrameNode<Particles>
{
    private const float Radius = 2;

    /// <summary>The part of its surroundings that is liquid, for a held particle and for a free one.</summary>
    private const float Held = 0.12f, Free = 0.3f;

    /// <summary>A liquid's particles.</summary>
    public required Input<Particles> Particles { get; init; }

    /// <inheritdoc/>
    protected override Particles Process(Frame frame)
    {
        Particles particles = frame.Get(Particles);
        if (particles.All.Liquid is not { } liquid)
            throw new NodeException("Only a liquid has spray, and these particles are smoke's.");
        Volume source = particles.Source;
        Tensor wide = Enumerable.Range(0, 3).Aggregate(source.Plain, (grid, _) => Grids.Blur(grid, 1f / 3));
        Tensor filled = Context.Operators().Splatter(particles.Positions, source.Box).Gather(wide, Radius)
            / Splatter.RestWeight(Radius, source.Space.IsFlat);
        Tensor freedom = ((filled - Held) / (Free - Held)).clamp_(0, 1);
        return new Particles(particles.All with
        {
            Liquid = liquid with { HasSurface = true },
            Freedom = particles.All.Freedom is { } earlier ? freedom.mul_(earlier) : freedom,
        });
    }
}
