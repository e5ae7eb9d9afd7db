using Lnst.Nodes.Optimization;

namespace Lnst.Nodes.Eulerian;

/// <summary>
/// Changes a stylization velocity to make an objective small. Each frame starts from the result of the one before,
/// advected by the simulation.
/// </summary>
[Node("optimize-velocity", "Eulerian")]
internal sealed class OptimizeVelocity : StoredSequentialNode<Warp, OptimizeVelocity.Progress>, IHasCost
{
    /// <summary>The output of Stylization Velocity.</summary>
    public required Input<Warp> Warp { get; init; }

    /// <summary>What to make small. It must be computed from this same warp.</summary>
    public required Input<Objective> Objective { get; init; }

    /// <summary>Steps in each frame.</summary>
    [Parameter(Min = 0, Max = 1000)]
    public int Steps { get; init; } = 10;

    /// <summary>Steps in the first frame, which starts from nothing.</summary>
    [Parameter(Min = 0, Max = 5000)]
    public int FirstSteps { get; init; } = 20;

    /// <summary>The size of a step in the potentials.</summary>
    [Parameter(Min = 0, Max = 20)]
    public float Rate { get; init; } = 1.5f;

    /// <summary>The part of the velocity that is forgotten each frame.</summary>
    [Parameter(Min = 0, Max = 1)]
    public float Decay { get; init; } = 0.05f;

    /// <inheritdoc/>
    protected override IEnumerable<Port> Basis => [Warp];

    /// <inheritdoc/>
    public Cost CostOf(FluidSize input, int? frame) => new(input)
    {
        // The dense fields, the potentials, and the velocity that follows from them.
        Lasting = input.Voxels * 100,
        Work = input.Voxels * 200,
        TakesSteps = true,
    };

    /// <inheritdoc/>
    protected override (Warp Result, Progress State) Process(Frame frame, Progress? previous)
    {
        var (warp, loss) = (frame.Get(Warp), frame.Get(Objective).Loss);
        if (warp.Potentials is not { } potentials || !Tape.Reaches(loss, potentials))
        {
            throw new NodeException("The objective does not depend on this warp. Wire the same Stylization Velocity "
                + "into this node and into the Transport that the objective is computed from.");
        }

        Adam adam = previous?.Adam.Carried(field =>
                Nodes.Warp.Advect(
                    field, previous.Source, warp.Source, frame.Number - previous.Frame, Context.Operators()))
            ?? new Adam(potentials.Value);
        adam.Value.mul_(1 - Decay);
        var tape = new Tape(loss, [potentials]);
        Random random = Context.RandomFor(frame.Number, 4);
        Effort effort = Context.Effort();
        var (steps, rate) =
            previous is null ? (effort.FirstSteps(FirstSteps), Rate) : (effort.Steps(Steps), Rate * effort.Stride);
        for (int step = steps; step > 0; step--)
        {
            Context.Cancellation.ThrowIfCancellationRequested();
            using var values = new SharedScope();
            using var scope = NewDisposeScope();
            var (value, gradients) = tape.Evaluate([adam.Value], random, effort.Detail);
            adam.Value.add_(adam.Step(gradients[0], rate, floor: 0, Context.Operators()));
            if (step == 1)
                Context.Measure(frame.Number, "loss", value.item<float>());
        }

        return Outcome(frame, adam);
    }

    /// <inheritdoc/>
    protected override void Save(Warp result, Progress state, EntryWriter entry) =>
        state.Adam.Save(entry, Context.Device());

    /// <inheritdoc/>
    protected override (Warp Result, Progress State) Restore(Frame frame, EntryReader entry) =>
        Outcome(frame, Adam.Restore(entry, Context.Device()));

    private (Warp, Progress) Outcome(Frame frame, Adam adam)
    {
        Warp warp = frame.Get(Warp);
        return (Nodes.Warp.FromPotentials(warp.Source, adam.Value, warp.Irrotational),
            new Progress(frame.Number, warp.Source, adam));
    }

    /// <summary>The optimiser's state at the end of a frame.</summary>
    public sealed class Progress : Shared
    {
        internal Progress(int frame, Volume source, Adam adam) =>
            (Frame, Source, Adam) = (frame, Hold(source), Hold(adam));

        internal int Frame { get; }

        internal Volume Source { get; }

        internal Adam Adam { get; }
    }
}
