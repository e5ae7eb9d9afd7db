namespace Lnst.Nodes.Resimulation;

/// <summary>
/// Halves the resolution of smoke whose voxels are much finer than the pattern, which makes the nodes after it several
/// times as quick. Put it before Sample Particles. The export still has the input's voxels, with all their detail.
/// </summary>
[Node("coarsen", "Resimulation", Lane = Lane.Io)]
internal sealed class Coarsen : FrameNode<Volume>, IHasCost
{
    /// <summary>The smoke. It passes unchanged if it has been upscaled.</summary>
    public required Input<Volume> Volume { get; init; }

    /// <summary>
    /// The fewest voxels to leave along the domain, or along seven times a thin fluid's thickness. A pattern of half
    /// the usual size needs twice as many.
    /// </summary>
    [Parameter(Min = 16, Max = 100_000, Unit = "voxels")]
    public int Resolution { get; init; } = 128;

    /// <inheritdoc/>
    public Cost CostOf(FluidSize input, int? frame) =>
        input.Space is { } space && Halves(space) ? CostOf(input.Halved(), frame) : new(input);

    /// <inheritdoc/>
    protected override Volume Process(Frame frame)
    {
        Volume volume = frame.Get(Volume);
        while (Halves(volume.Space))
            volume = volume.Halved();
        return volume;
    }

    /// <summary>Whether smoke in a space is to be halved once more.</summary>
    private bool Halves(Space space) => space is { Refinement: 1, Coarsening: < Coarse.Most, IsLiquid: false }
        && space.Span >= 2 * Resolution && Coarse.CanHalve(space.Domain.Size);
}
