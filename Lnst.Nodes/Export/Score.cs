namespace Lnst.Nodes.Export;

/// <summary>
/// Measures a result against its input, and reports the means when the run ends. Mass is the ratio of total densities.
/// PSNR is over the voxels with fluid. Flicker is the part of the change that did not arrive with the flow: 0 when it
/// is carried exactly, about 1.4 when unrelated. Style is the ratio of two objectives. A liquid also gets its crowding.
/// </summary>
[Node("score", "Export")]
internal sealed class Score : SinkNode, IDisposable, IHasCost
{
    private readonly OrderedDictionary<string, List<float>> figures = [];
    private (int Frame, Volume Change, IDisposable Lease)? previous;

    /// <summary>The stylized fluid.</summary>
    public required Input<Volume> Volume { get; init; }

    /// <summary>The input with its velocity, for flicker.</summary>
    public Input<Volume>? Flow { get; init; }

    /// <summary>A loss of the stylized fluid, for style.</summary>
    public Input<Objective>? Loss { get; init; }

    /// <summary>The same loss of the unstylized fluid.</summary>
    public Input<Objective>? PlainLoss { get; init; }

    /// <inheritdoc/>
    public Cost CostOf(FluidSize input, int? frame)
    {
        FluidSize dense = input.Dense(Context.NodeId);
        return new(dense) { Work = dense.Voxels * 50 };
    }

    /// <inheritdoc/>
    public void Dispose() => previous?.Lease.Dispose();

    /// <inheritdoc/>
    protected override void Write(Frame frame)
    {
        void Record(string name, Tensor value)
        {
            float figure = value.item<float>();
            Context.Measure(frame.Number, name, figure);
            figures.TryAdd(name, []);
            figures[name].Add(figure);
        }

        Volume volume = frame.Get(Volume);
        var (before, after) = (volume.Plain, volume.Density.Value);
        Tensor change = after - before;
        Tensor fluid = maximum(before, after).gt(0.01f * volume.Space.DensityUnit);
        if (before.max().item<float>() > 0.01f * volume.Space.DensityUnit)
        {
            Record("mass", after.Total() / before.Total());
            Tensor error = (change.masked_select(fluid) / before.max()).square().mean();
            Record("psnr", -10 * error.clamp_min(1e-12f).log10());
            if (volume.Space.IsLiquid)
                Record("crowding", new Losses.PositionRegulariser.Crowding(volume, Context.Operators()).Value);
            if (frame.Find(Loss) is { } loss && frame.Find(PlainLoss) is { } plain)
                Record("style", loss.Loss.Value.cpu() / plain.Loss.Value.cpu());
            if (previous is var (number, earlier, _) && number == frame.Number - 1 && earlier.Velocity is not null)
                Record("flicker", (change - Carried(earlier, volume.Box)).norm() / change.norm().clamp_min(1e-12f));
        }

        Tensor? velocity = frame.Find(Flow) is { Velocity: { } given } flow
            && flow.Space.Coarsening == volume.Space.Coarsening
            ? flow.Box.Recrop(given.to(change.device), volume.Box)
            : null;
        var kept = new Volume(volume.Space, volume.Box, volume.Placement, change, velocity);
        Dispose();
        previous = (frame.Number, kept, kept.Retain());
    }

    /// <inheritdoc/>
    protected override void Finish() =>
        Context.Report(string.Join(", ", figures.Select(pair => $"{pair.Key} {pair.Value.Average():G4}")));

    private Tensor Carried(Volume earlier, Box box)
    {
        Tensor centres = box.Centres(arange(box.Count, int64, earlier.Plain.device));
        Tensor from = Context.Operators().Advect(earlier.Velocity!, earlier.Box, centres, -1);
        return Context.Operators().SampleCubic(earlier.Plain, earlier.Box, from).view(box.Shape());
    }
}
