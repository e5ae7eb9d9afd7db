namespace Lnst.Nodes;

/// <summary>
/// A node that says what it needs, so that a run can tell before its first frame whether it will fit. Any other node is
/// taken to pass on a fluid of the same size, and to need a few copies of it while it works.
/// </summary>
public interface IHasCost
{
    /// <summary>Called after Open, and before any frame is processed. It makes no tensors.</summary>
    /// <param name="input">The largest fluid and the largest picture among the node's inputs.</param>
    /// <param name="frame">
    /// The frame in question, which a source may read. For null it goes by what it saw in Open, and must be quick.
    /// </param>
    Cost CostOf(FluidSize input, int? frame);
}

/// <summary>The bytes that a node needs for one frame.</summary>
/// <param name="result">The size of its result, which the nodes that it feeds go by.</param>
public sealed class Cost(FluidSize result)
{
    /// <summary>The size of its result.</summary>
    public FluidSize Result { get; } = result;

    /// <summary>Memory that it adds to the fluid, and that lives until the last window lets go of the frame.</summary>
    public Estimate Lasting { get; init; }

    /// <summary>Memory that its result holds besides, only while the frame is under way.</summary>
    public Estimate Passing { get; init; }

    /// <summary>Memory that it needs during its own call. By default, a few copies of the result.</summary>
    public Estimate Work { get; init; } = result.Voxels * 8 + result.Particles * 40;

    /// <summary>Memory that it needs in a step of an optimiser that it feeds: its values and their gradients.</summary>
    public Estimate Step { get; init; }

    /// <summary>Disk space that it writes.</summary>
    public Estimate Written { get; init; }

    /// <summary>The same as <see cref="Step"/> for a network's features, which grow with the pictures.</summary>
    internal Estimate Features { get; init; }

    /// <summary>Whether it is an optimiser that takes steps, and so needs those of the nodes that feed it.</summary>
    internal bool TakesSteps { get; init; }

    /// <summary>Whether most of its memory goes to pixels, and not to the fluid.</summary>
    internal bool IsMostlyPixels { get; init; }
}
