namespace Lnst.Nodes.Direction;

/// <summary>Gives a sequence other frame numbers.</summary>
internal abstract class Offsetting<T> : FrameNode<T>
    where T : class
{
    /// <summary>What is added to each frame's number. A negative offset makes the fluid come earlier.</summary>
    [Parameter(Min = -1_000_000, Max = 1_000_000, Unit = "frames")]
    public int Offset { get; init; }

    /// <inheritdoc/>
    protected override int FrameOffset => Offset;
}

/// <summary>
/// Plays a volume earlier or later. Put it straight after the cache. The nodes below it, their keys and their files
/// have the new frame numbers.
/// </summary>
[Node("time-offset", "Direction", Lane = Lane.Io)]
internal sealed class TimeOffset : Offsetting<Volume>
{
    /// <summary>The fluid.</summary>
    public required Input<Volume> Volume { get; init; }

    /// <inheritdoc/>
    protected override Volume Process(Frame frame) => frame.Get(Volume);
}

/// <summary>
/// Plays a liquid's particles earlier or later. Put it straight after the cache. The nodes below it, their keys and
/// their files have the new frame numbers.
/// </summary>
[Node("time-offset-particles", "Direction", Lane = Lane.Io)]
internal sealed class TimeOffsetParticles : Offsetting<Particles>
{
    /// <summary>The fluid.</summary>
    public required Input<Particles> Particles { get; init; }

    /// <inheritdoc/>
    protected override Particles Process(Frame frame) => frame.Get(Particles);
}
