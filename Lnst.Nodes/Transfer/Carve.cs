namespace Lnst.Nodes.Transfer;

/// <summary>
/// Lets Optimize carve thick smoke: each particle gets a gain, which can empty the smoke round it or thicken it, and a
/// displacement, which pushes it aside. Flame and the other amounts take the same change.
/// Use it in the place of Multi-scale Density.
/// </summary>
[Node("carve", "Transfer", Lane = Lane.Io)]
internal sealed class Carve : FrameNode<Particles>, IHasCost
{
    /// <summary>Smoke's particles.</summary>
    public required Input<Particles> Particles { get; init; }

    /// <inheritdoc/>
    public Cost CostOf(FluidSize input, int? frame) => new(input with { Changes = input.Changes + 4, IsCarved = true })
    {
        // Two lattices with their weights, and the changes.
        Lasting = input.Particles * 50 + input.TiledVoxels * 8,
    };

    /// <inheritdoc/>
    protected override Particles Process(Frame frame)
    {
        Particles particles = frame.Get(Particles);
        if (particles.All.Liquid is not null)
            throw new NodeException("Only smoke can be carved. A liquid's particles can already move.");
        if (particles.Paints.FirstOrDefault(paint => Carving.IsName(paint.Name)) is { } taken)
            throw new NodeException($"Carving needs the name '{taken.Name}'. Give the paint another.");
        var carving = new Carving(particles.Source, particles.Positions, Context.Operators());
        return new Particles(particles.All with { Carving = carving })
            .WithUnchanged(Carving.GainName, 1).WithUnchanged(Carving.DisplacementName, 3);
    }
}
