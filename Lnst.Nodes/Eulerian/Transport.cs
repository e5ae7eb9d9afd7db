namespace Lnst.Nodes.Eulerian;

/// <summary>Moves smoke, with all its fields, by its stylization velocity: d(x - v(x)).</summary>
[Node("transport", "Eulerian")]
internal sealed class Transport : FrameNode<Volume>, IHasCost
{
    /// <summary>Smoke with a stylization velocity.</summary>
    public required Input<Warp> Warp { get; init; }

    /// <summary>How much of the stylization to apply.</summary>
    [Parameter(Min = 0, Max = 4)]
    public float Strength { get; init; } = 1;

    /// <inheritdoc/>
    public Cost CostOf(FluidSize input, int? frame) => new(input) { Step = input.Voxels * 330 };

    /// <inheritdoc/>
    protected override Volume Process(Frame frame)
    {
        Warp warp = frame.Get(Warp);
        var (smoke, space) = (warp.Source, warp.Source.Space);
        Tensor Move(Tensor grid, Tensor velocity) => Grids.Fetch(grid, velocity * -Strength);
        Quantity Moved(VolumeField field) => field.Kind == FieldKind.Amount
            ? new Formula(x => Move(x[1], x[0]), warp.Velocity, field.Values)
            : new Formula(
                x => Mixing.Filtered(x[1], x[2], space, grid => Move(grid, x[0])),
                warp.Velocity, field.Values, smoke.Density);
        return new Volume(smoke, smoke.Fields.Values.Select(field => field with { Values = Moved(field) }));
    }
}
