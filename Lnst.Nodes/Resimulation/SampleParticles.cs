using Lnst.Nodes.Operators;

namespace Lnst.Nodes.Resimulation;

/// <summary>
/// Fills the smoke with particles, about one to a voxel, and carries them with its flow. Particles are added where the
/// smoke is bare and retired where it has gone or they crowd, so there are never more than 1.5 to an occupied voxel.
/// </summary>
[Node("sample-particles", "Resimulation", Lane = Lane.Io)]
internal sealed class SampleParticles : StoredSequentialNode<Particles, SampleParticles.State>, IHasCost
{
    /// <summary>The smoke, with its velocity.</summary>
    public required Input<Volume> Volume { get; init; }

    /// <summary>A step to apply to each frame's particles. The next frame goes on from its result.</summary>
    public Input<ParticleStep>? Step { get; init; }

    /// <summary>Thinner smoke than this, relative to thick smoke, gets no particles and so no style.</summary>
    [Parameter(Min = 0, Max = 1)]
    public float Threshold { get; init; } = 0.01f;

    /// <summary>
    /// How fast the pattern moves, as a fraction of the flow's speed. Lower it for a fast fluid, where the pattern
    /// would smear. At 0 the smoke flows through a pattern that stands still.
    /// </summary>
    [Parameter(Min = 0, Max = 1)]
    public float Speed { get; init; } = 1;

    /// <summary>The GPU for this fluid's branch, in a run on CUDA. -1 is the one that the smoke is on.</summary>
    [Parameter(Min = -1, Max = 255)]
    public int Gpu { get; init; } = -1;

    /// <inheritdoc/>
    protected override IEnumerable<Port> Basis => [Volume];

    /// <inheritdoc/>
    public Cost CostOf(FluidSize input, int? frame)
    {
        Estimate count = input.Occupied * (Threshold <= FluidSize.Thin ? 1 : Estimate.About(1));

        // What lasts is the ids and the positions.
        return new(input with { Particles = count }) { Lasting = count * 20, Work = input.Voxels * 12 + count * 80 };
    }

    /// <inheritdoc/>
    protected override (Particles Result, State State) Process(Frame frame, State? previous)
    {
        TensorOperators operators = Context.Operators();
        Volume volume = Smoke(frame);
        Device device = volume.Device;
        var population = new ParticleSeeding(volume, Threshold * volume.Space.DensityUnit, operators);
        var (ids, positions) = population.Renew(
            previous?.Particles.Ids ?? empty([0], int64, device),
            previous?.Advect(frame.Number, Speed, operators) ?? empty([3, 0], device: device),
            previous?.NextId ?? 0,
            Context.RandomFor(frame.Number, 3),
            out long nextId);

        if (frame.Find(Step) is { } step && ids.shape[0] > 0)
            positions = step.Apply(positions, population);
        Context.Measure(frame.Number, "particles", ids.shape[0]);
        return Outcome(frame.Number, volume, ids, positions, nextId);
    }

    /// <inheritdoc/>
    protected override void Save(Particles result, State state, EntryWriter entry)
    {
        entry.WriteTensor(result.Ids, Context.Device());
        entry.WriteTensor(result.Positions, Context.Device());
        entry.Write(state.NextId);
    }

    /// <inheritdoc/>
    protected override (Particles Result, State State) Restore(Frame frame, EntryReader entry)
    {
        var (ids, positions) = (entry.ReadTensor(Context.Device()), entry.ReadTensor(Context.Device()));
        return Outcome(frame.Number, Smoke(frame), ids, positions, entry.Read<long>());
    }

    /// <summary>Every argument after the volume is stored. What comes from the volume need not be.</summary>
    private static (Particles, State) Outcome(int frame, Volume volume, Tensor ids, Tensor positions, long nextId)
    {
        var particles = new Particles(volume, ids, positions);
        return (particles, new State(particles, volume.Stored.Velocity, frame, nextId));
    }

    private Volume Smoke(Frame frame) =>
        frame.Get(Volume).On(Context.Service<Compute>().Gpu(Gpu, frame.Get(Volume).Device, Hint));

    /// <summary>A frame's particles, and the velocity that takes them on.</summary>
    public sealed class State : TensorValue
    {
        private readonly Tensor? velocity;
        private readonly int frame;

        internal State(Particles particles, Tensor? velocity, int frame, long nextId)
        {
            Particles = Hold(particles);
            this.velocity = Keep(velocity);
            this.frame = frame;
            NextId = nextId;
        }

        internal Particles Particles { get; }

        internal long NextId { get; }

        /// <summary>
        /// Frames that the run skips are crossed with this one's velocity, in a bounded number of steps.
        /// </summary>
        internal Tensor Advect(int target, float speed, TensorOperators operators)
        {
            Tensor positions = Particles.Positions;
            int steps = velocity is null ? 0 : Math.Min(target - frame, 8);
            float time = speed * (target - frame) / steps;
            for (int step = 0; step < steps; step++)
                positions = operators.Advect(velocity!, Particles.Source.Region, positions, time);
            return positions;
        }
    }
}
