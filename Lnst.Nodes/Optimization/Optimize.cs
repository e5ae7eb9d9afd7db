using Lnst.Nodes.Operators;

namespace Lnst.Nodes.Optimization;

/// <summary>
/// Changes the particles' density, carving, position or colour to make an objective small. Each frame starts from the
/// result of the one before, particle by particle, so the pattern rides with the flow and few steps are needed.
/// </summary>
[Node("optimize", "Optimization")]
internal sealed class Optimize : StoredSequentialNode<Particles, Optimize.Progress>, IHasCost
{
    /// <summary>
    /// The most that a carving's logarithm may fall. A hole in thick smoke must be really empty to show.
    /// </summary>
    private const float MostLoss = 6;

    /// <summary>Smoke that is too deep to be seen has almost no gradient, and is then left almost as it is.</summary>
    private const float CarvingFloor = 0.1f;

    /// <summary>The particles to change.</summary>
    public required Input<Particles> Particles { get; init; }

    /// <summary>What to make small. It must be computed from these same particles.</summary>
    public required Input<Objective> Objective { get; init; }

    /// <summary>Steps in each frame. More give a stronger style, and take longer.</summary>
    [Parameter(Min = 0, Max = 1000)]
    public int Steps { get; init; } = 10;

    /// <summary>Steps in the first frame, which starts from nothing.</summary>
    [Parameter(Min = 0, Max = 5000)]
    public int FirstSteps { get; init; } = 14;

    /// <summary>The size of a step in smoke's density, as a fraction of it. Smaller is calmer, and weaker.</summary>
    [Parameter(Min = 0, Max = 1)]
    public float DensityRate { get; init; } = 0.25f;

    /// <summary>The size of a step in a liquid's positions. 0 leaves them alone.</summary>
    [Parameter(Min = 0, Max = 4, Unit = "voxels")]
    public float PositionRate { get; init; } = 0.1f;

    /// <summary>The size of a step in a painted colour or scalar. 0 leaves it alone.</summary>
    [Parameter(Min = 0, Max = 1)]
    public float ColourRate { get; init; } = 0.06f;

    /// <summary>The size of a step in the logarithm of carved smoke's density. Smaller is calmer, and weaker.</summary>
    [Parameter(Min = 0, Max = 4)]
    public float GainRate { get; init; } = 0.5f;

    /// <summary>The size of a step in carved smoke's displacement. 0 leaves the smoke where it is.</summary>
    [Parameter(Min = 0, Max = 4, Unit = "voxels")]
    public float DisplacementRate { get; init; } = 0.4f;

    /// <summary>The most that a scale of density may change, as a fraction of a particle's density.</summary>
    [Parameter(Min = 0, Max = 10)]
    public float DensityLimit { get; init; } = 3;

    /// <summary>The furthest that a liquid's particle may move along an axis.</summary>
    [Parameter(Min = 0, Max = 64, Unit = "voxels")]
    public float PositionLimit { get; init; } = 3;

    /// <summary>The most that the logarithm of carved smoke's density may rise.</summary>
    [Parameter(Min = 0, Max = 6)]
    public float GainLimit { get; init; } = 2;

    /// <summary>The furthest that carved smoke may be displaced along an axis.</summary>
    [Parameter(Min = 0, Max = 64, Unit = "voxels")]
    public float DisplacementLimit { get; init; } = 6;

    /// <summary>
    /// The part of the change forgotten each frame, so that what the camera cannot see does not pile up.
    /// </summary>
    [Parameter(Min = 0, Max = 1)]
    public float Decay { get; init; } = 0.04f;

    /// <summary>
    /// How far smoke's change is evened out between neighbours each frame, which clears the grain of mixing.
    /// </summary>
    [Parameter(Min = 0, Max = 1)]
    public float Diffusion { get; init; } = 1;

    /// <summary>
    /// How much smoke is given back each frame to regions that have lost over a quarter of their density. Without it, a
    /// hole at a source can swallow all that the source emits.
    /// </summary>
    [Parameter(Min = 0, Max = 1)]
    public float Restoration { get; init; } = 1;

    /// <summary>
    /// Shares a frame's steps between this many picture sizes, smallest first, which helps large moves.
    /// </summary>
    [Parameter(Min = 1, Max = 5)]
    public int Octaves { get; init; } = 1;

    /// <summary>The ratio of one octave's picture size to the one before.</summary>
    [Parameter(Min = 1, Max = 3)]
    public float OctaveRatio { get; init; } = 1.8f;

    /// <summary>Optimises only keyframes this far apart. Interpolate Keyframes fills the rest.</summary>
    [Parameter(Min = 1, Max = 100, Unit = "frames")]
    public int Every { get; init; } = 1;

    /// <inheritdoc/>
    protected override IEnumerable<Port> Basis => [Particles];

    /// <inheritdoc/>
    public Cost CostOf(FluidSize input, int? frame) => new(input)
    {
        Lasting = input.Particles * (4 * input.Changes),

        // The change, its gradient and Adam's moments, in this frame and the one before.
        Work = input.Particles * (44 * input.Changes),
        TakesSteps = FirstSteps > 0 || Steps > 0,
    };

    /// <inheritdoc/>
    protected override (Particles Result, Progress State) Process(Frame frame, Progress? previous)
    {
        var (particles, objective) = (frame.Get(Particles), frame.Get(Objective));
        Problem[] problems = [new(frame.Number, particles, objective.Loss), .. objective.Lookahead?.Ahead ?? []];
        Unknown[] unknowns = Unknowns(problems[0]);
        var descents = new List<Descent>();
        foreach (Problem problem in problems)
            descents.Add(Begin(problem, unknowns, [.. previous?.Descents ?? [], .. descents]));

        Descent present = descents[0];
        bool isKey = present.IsFresh || frame.Number >= previous!.LastKey + Every || Context.IsLast(frame.Number);
        if (isKey && particles.Count > 0 && unknowns.Length > 0)
        {
            var (visits, sigma) = (objective.Lookahead?.Length ?? 1, objective.Lookahead?.Sigma ?? 1);
            var frames = problems.Zip(descents).Where(pair => pair.First.Particles.Count > 0).ToArray();
            Effort effort = Context.Effort();
            var (steps, stride) = present.IsFresh
                ? (effort.FirstSteps(FirstSteps), 1)
                : (effort.Steps((Steps + visits - 1) / visits), effort.Stride);
            unknowns = [.. unknowns.Select(unknown => unknown with { Rate = unknown.Rate * stride })];
            var stepper = new Stepper(unknowns, frames, sigma, Context.Operators());
            Descend(frame.Number, stepper, steps, () =>
                particles.WithChanges(present.Changes.Select(pair => (pair.Name, pair.Change.clone()))));
        }

        return Outcome(frame, new Progress(descents, isKey ? frame.Number : previous!.LastKey));
    }

    /// <inheritdoc/>
    protected override void Save(Particles result, Progress state, EntryWriter entry)
    {
        entry.Write((state.Descents.Count, state.LastKey));
        foreach (var (index, descent) in state.Descents.Index())
            descent.Save(entry, withIds: index > 0, Context.Device());
    }

    /// <inheritdoc/>
    protected override (Particles Result, Progress State) Restore(Frame frame, EntryReader entry)
    {
        var (count, lastKey) = entry.Read<(int, int)>();
        Descent Read(int index) => new(entry, index > 0 ? null : frame.Get(Particles).Ids, Context.Device());
        return Outcome(frame, new Progress([.. Enumerable.Range(0, count).Select(Read)], lastKey));
    }

    /// <summary>The result follows from the input's particles and the state, so only the state is stored.</summary>
    private (Particles, Progress) Outcome(Frame frame, Progress progress)
    {
        Particles changed = frame.Get(Particles).WithChanges(progress.Descents[0].Changes);
        return (new Particles(changed.All with { IsKey = progress.LastKey == frame.Number }), progress);
    }

    private Unknown[] Unknowns(Problem problem)
    {
        Unknown[] reached = [.. problem.Particles.Changes
            .Where(change => Tape.Reaches(problem.Loss, change.Value))
            .Select(change => change.Key switch
            {
                Carving.GainName when problem.Particles.All.Carving is not null =>
                    new Unknown(change.Key, GainRate, GainLimit, CarvingFloor) { LowerLimit = MostLoss },
                Carving.DisplacementName when problem.Particles.All.Carving is not null =>
                    new Unknown(change.Key, DisplacementRate, DisplacementLimit, CarvingFloor),
                Nodes.Particles.DensityName => new Unknown(change.Key, DensityRate, DensityLimit),
                Nodes.Particles.PositionName => new Unknown(change.Key, PositionRate, PositionLimit),
                _ => new Unknown(change.Key, ColourRate, Limit: 1, Floor: 0.5f),
            })];
        return reached.Length > 0 || problem.Particles.Count == 0
            ? [.. reached.Where(unknown => unknown.Rate > 0)]
            : throw new NodeException("The objective does not depend on these particles. Wire the same particles "
                + "into Optimize and into the Particles to Grid that the objective is computed from.");
    }

    /// <summary>Goes on from the frame's own descent if it has one, and else from the latest before it.</summary>
    private Descent Begin(Problem problem, Unknown[] unknowns, Descent[] known)
    {
        Descent? earlier = known.Where(descent => descent.Frame <= problem.Frame).MaxBy(descent => descent.Frame);
        IEnumerable<string> names = unknowns.Select(unknown => unknown.Name).Union(earlier?.Attributes.Keys ?? []);
        using var values = new SharedScope();
        using var scope = NewDisposeScope();
        Splatter splatter = Context.Operators().Splatter(problem.Particles.Positions, problem.Particles.Source.Region);
        var descent = new Descent(problem.Frame, problem.Particles, names, earlier, splatter, Context.Operators());
        if (!descent.IsFresh && earlier!.Frame < problem.Frame)
            descent.Damp(Decay, Diffusion, Restoration, problem.Particles, splatter, Context.Operators());
        return values.Keep(descent);
    }

    private void Descend(int frame, Stepper stepper, int steps, Func<Particles> soFar)
    {
        Random random = Context.RandomFor(frame, 4);
        Tensor? last = null;
        for (int step = 0; step < steps; step++)
        {
            using var scope = NewDisposeScope();
            int octave = (steps - 1 - step) * Octaves / steps;
            float detail = Context.Effort().Detail * MathF.Pow(OctaveRatio, -octave);
            Tensor loss = stepper.Step(random, detail, steps - 1 - step, Context.Cancellation);
            if (Context.IsWatched)
                Context.Show(frame, step, loss.item<float>(), soFar);
            if (step == steps - 1)
                last = loss.MoveToOuterDisposeScope();
        }

        if (last is not null)
            Context.Measure(frame, "loss", last.item<float>());
    }

    /// <summary>The optimiser's state at the end of a frame.</summary>
    public sealed class Progress : Shared
    {
        internal Progress(IEnumerable<Descent> descents, int lastKey)
        {
            Descents = [.. descents.Select(Hold)];
            LastKey = lastKey;
        }

        internal IReadOnlyList<Descent> Descents { get; }

        internal int LastKey { get; }
    }
}
