namespace Lnst.Nodes.Losses;

/// <summary>
/// Keeps the amount of smoke: the square of its relative change, which means the same at any resolution.
/// </summary>
[Node("density-regulariser", "Losses")]
internal sealed class DensityRegulariser : FrameNode<Objective>
{
    /// <summary>The stylized smoke. Mass is measured here, after negative densities are cut off.</summary>
    public required Input<Volume> Volume { get; init; }

    /// <summary>The particles being optimised. Needed only for contrast.</summary>
    public Input<Particles>? Particles { get; init; }

    /// <summary>The field whose total is kept, such as flame.</summary>
    [Parameter]
    public string Field { get; init; } = Nodes.Volume.DensityName;

    /// <summary>
    /// Weight of the paper's second term, -mean(log |change|), which pushes every particle to change.
    /// </summary>
    [Parameter(Min = 0, Max = 1)]
    public float Contrast { get; init; }

    /// <inheritdoc/>
    protected override IEnumerable<string> Validate() =>
        Contrast > 0 && Particles is null ? ["'contrast' needs the particles. Wire them in, or set it to 0."] : [];

    /// <inheritdoc/>
    protected override Objective Process(Frame frame)
    {
        IReadOnlyDictionary<string, VolumeField> fields = frame.Get(Volume).Stored.Fields;
        var mass = new MassError(fields.GetValueOrDefault(Field) is { Kind: FieldKind.Amount } amount
            ? amount
            : throw new NodeException($"The fluid has no amount '{Field}'. It has: {string.Join(", ", fields.Keys)}."));
        Quantity? change = frame.Find(Particles)?.Changes.GetValueOrDefault(Nodes.Particles.DensityName);
        if (Contrast == 0 || change is null)
            return new Objective(mass);
        var sameness =
            new Formula(x => -(x[0].abs().sum(dim: 0) + 0.01f).log().sum() / Math.Max(1, x[0].shape[1]), change);
        return new Objective(new WeightedSum([(mass, 1), (sameness, Contrast)]));
    }

    private sealed class MassError : Quantity
    {
        private readonly Tensor plain;

        public MassError(VolumeField field)
            : base(field.Values) => plain = Keep(field.Plain!.Total().clamp_min(1e-20f));

        protected internal override Evaluation Evaluate(Arguments arguments)
        {
            Tensor error = arguments[0].Total() / plain - 1;
            return new Evaluation(
                error.square(), gradient => [(2 * gradient * error / plain).expand(arguments[0].shape)]);
        }
    }
}
