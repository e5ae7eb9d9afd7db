namespace Lnst.Graph;

/// <summary>A frame and its neighbours.</summary>
public sealed class Window
{
    internal Window(Frame centre, IReadOnlyList<Frame> frames)
    {
        Centre = centre;
        Frames = frames;
    }

    /// <summary>The frame whose result is wanted.</summary>
    public Frame Centre { get; }

    /// <summary>The run's frames whose numbers lie within the radius of the centre's, ascending, with it.</summary>
    public IReadOnlyList<Frame> Frames { get; }
}
