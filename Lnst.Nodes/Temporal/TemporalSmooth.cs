namespace Lnst.Nodes.Temporal;

/// <summary>Blurs each particle's stylization over neighbouring frames, so that patterns do not flicker.</summary>
[Node("temporal-smooth", "Temporal", Lane = Lane.Io)]
internal sealed class TemporalSmooth : WindowedNode<Particles>
{
    /// <summary>Stylized particles.</summary>
    public required Input<Particles> Particles { get; init; }

    /// <summary>Width of the Gaussian. Larger is calmer and softer.</summary>
    [Parameter(Min = 0, Max = 16, Unit = "frames")]
    public float Sigma { get; init; } = 1;

    /// <inheritdoc/>
    protected override int Radius => (int)MathF.Ceiling(2 * Sigma);

    /// <inheritdoc/>
    protected override Particles Process(Window window)
    {
        (Particles, float)[] neighbours = [.. window.Frames
            .Where(frame => frame.Number != window.Centre.Number)
            .Select(frame => (frame.Get(Particles), BlendById.Gaussian(frame.Number - window.Centre.Number, Sigma)))];
        return BlendById.Changes(window.Centre.Get(Particles), 1, neighbours, Context.Operators());
    }
}
