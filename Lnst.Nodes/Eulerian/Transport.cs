namespace Lnst.Nodes.Eulerian;

/// <summary>Moves smoke by its stylization velocity: d(x - v(x)).</summary>
[Node("transport", "Eulerian")]
internal sealed class Transport : FrameNode<Volume>
{
    /// <summary>Smoke with a stylization velocity.</summary>
    public required Input<Warp> Warp { get; init; }

    /// <summary>How much of the stylization to apply.</summary>
    [Parameter(Min = 0, Max = 4)]
    public float Strength { get; init; } = 1;

    /// <inheritdoc/>
    protected override Volume Process(Frame frame)
    {
        Warp warp = frame.Get(Warp);
        return new Volume(
            warp.Source, new Formula(x => Grids.Fetch(x[1], x[0] * -Strength), warp.Velocity, warp.Source.Density));
    }
}
