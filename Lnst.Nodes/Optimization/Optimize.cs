namespace Lnst.Nodes.Optimization;

/// <summary>
/// Changes the particles' density to make an objective small. Each frame starts from the result of the one before,
/// particle by particle, so the pattern rides with the flow and few steps are needed.
/// </summary>
[Node("optimize", "Optimization")]
public sealed class Optimize : SequentialNode<Particles, Optimize.Progress>
{
    /// <summary>The particles to change.</summary>
    public required Input<Particles> Particles { get; init; }

    /// <summary>What to make small. It must be computed from these same particles.</summary>
    public required Input<Objective> Objective { get; init; }

    /// <summary>Steps in each frame. More give a stronger style, and take longer.</summary>
    [Parameter(Min = 0, Max = 1000)]
    public int Steps { get; init; } = 10;

    /// <summary>Steps in the first frame, which starts from nothing.</summary>
    [Parameter(Min = 0, Max = 5000)]
    public int FirstSteps { get; init; } = 30;

    /// <summary>The size of a step, as a fraction of a particle's density. Smaller is calmer, and weaker.</summary>
    [Parameter(Min = 0, Max = 1)]
    public float Rate { get; init; } = 0.1f;

    /// <summary>The most that a scale may change, as a fraction of a particle's density.</summary>
    [Parameter(Min = 0, Max = 10)]
    public float Limit { get; init; } = 1;

    /// <summary>The part of the change that is forgotten each frame, so that what the camera cannot see does not pile up.</summary>
    [Parameter(Min = 0, Max = 1)]
    public float Decay { get; init; } = 0.02f;

    /// <inheritdoc/>
    protected override (Particles Result, Progress State) Process(Frame frame, Progress? previous)
    {
        Particles particles = frame.Get(Particles);
        Quantity change = particles.RequireDensity().Change;
        var tape = new Tape(frame.Get(Objective).Loss, [change]);
        if (!tape.Reaches(change))
        {
            throw new NodeException("The objective does not depend on these particles. Wire the same particles "
                + "into Optimize and into the Particles to Grid that the objective is computed from.");
        }

        Adam? inherited = previous?.CarryTo(particles, Context.Operators());
        inherited?.Value.mul_(1 - Decay);
        Adam adam = inherited ?? new Adam(change.Value);
        int steps = particles.Count == 0 ? 0 : inherited is null ? FirstSteps : Steps;
        Random random = Context.RandomFor(frame.Number, 4);
        for (int step = 1; step <= steps; step++)
        {
            Context.Cancellation.ThrowIfCancellationRequested();
            using var values = new SharedScope();
            using var scope = NewDisposeScope();
            var (loss, gradients) = tape.Evaluate([adam.Value], random);
            adam.Step(gradients[0], Rate, Limit);
            if (step == steps)
                Context.Measure(frame.Number, "loss", loss.item<float>());
        }

        return (particles.WithChange(adam.Value), new Progress(particles, adam));
    }

    /// <summary>The optimiser's state at the end of a frame.</summary>
    public sealed class Progress : TensorValue
    {
        private readonly Tensor ids;
        private readonly Adam adam;

        internal Progress(Particles particles, Adam adam)
        {
            ids = Keep(particles.Ids);
            this.adam = Hold(adam);
        }

        /// <summary>The state for a later frame's particles, or null if none of them was in this frame.</summary>
        internal Adam? CarryTo(Particles particles, Operators.TensorOperators operators)
        {
            var heirs = new Inheritance(ids, particles, operators);
            return heirs.Any ? adam.Rearranged(heirs) : null;
        }
    }
}
