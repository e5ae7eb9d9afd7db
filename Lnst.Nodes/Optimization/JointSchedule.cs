namespace Lnst.Nodes.Optimization;

/// <summary>
/// Makes Optimize work on several frames at once and smooth every step over them, as the paper does for the whole
/// sequence. The frames slide along, so memory does not grow with the sequence. Put it just before Optimize.
/// </summary>
[Node("joint-schedule", "Optimization")]
internal sealed class JointSchedule : WindowedNode<Objective>
{
    /// <summary>The objective of each frame.</summary>
    public required Input<Objective> Objective { get; init; }

    /// <summary>The particles that Optimize changes.</summary>
    public required Input<Particles> Particles { get; init; }

    /// <summary>Width of the Gaussian that smooths the steps. Twice this many frames are optimised ahead.</summary>
    [Parameter(Min = 0.1, Max = 16, Unit = "frames")]
    public float Sigma { get; init; } = 2;

    /// <inheritdoc/>
    protected override int Radius => (int)MathF.Ceiling(2 * Sigma);

    /// <inheritdoc/>
    protected override Objective Process(Window window)
    {
        IEnumerable<Problem> ahead = window.Frames.Where(frame => frame.Number > window.Centre.Number)
            .Select(frame => new Problem(frame.Number, frame.Get(Particles), frame.Get(Objective).Loss));
        return new Objective(window.Centre.Get(Objective).Loss, new Lookahead([.. ahead], Radius + 1, Sigma));
    }
}
