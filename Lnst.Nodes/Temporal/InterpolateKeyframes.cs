namespace Lnst.Nodes.Temporal;

/// <summary>Fills the frames between Optimize's keyframes, by interpolating each particle's stylization.</summary>
[Node("interpolate-keyframes", "Temporal", Lane = Lane.Io)]
internal sealed class InterpolateKeyframes : WindowedNode<Particles>
{
    /// <summary>A particle that is in neither keyframe keeps what it inherited from its neighbours.</summary>
    private const float CarriedWeight = 1e-6f;

    /// <summary>Particles from Optimize.</summary>
    public required Input<Particles> Particles { get; init; }

    /// <summary>The distance between keyframes, as set on Optimize.</summary>
    [Parameter(Min = 1, Max = 100, Unit = "frames")]
    public int Every { get; init; } = 1;

    /// <inheritdoc/>
    protected override int Radius => Every - 1;

    /// <inheritdoc/>
    protected override Particles Process(Window window)
    {
        Particles centre = window.Centre.Get(Particles);
        if (centre.All.IsKey)
            return centre;

        // Weights of 1 / distance, once normalised, are linear interpolation.
        int now = window.Centre.Number;
        Frame[] keys = [.. window.Frames.Where(frame => frame.Get(Particles).All.IsKey)];
        Frame?[] nearest = [keys.LastOrDefault(key => key.Number < now), keys.FirstOrDefault(key => key.Number > now)];
        (Particles, float)[] weighted =
            [.. nearest.OfType<Frame>().Select(key => (key.Get(Particles), 1f / Math.Abs(key.Number - now)))];
        return BlendById.Changes(centre, CarriedWeight, weighted, Context.Operators());
    }
}
