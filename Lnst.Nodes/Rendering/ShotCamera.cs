using System.Numerics;

namespace Lnst.Nodes.Rendering;

/// <summary>
/// A perspective camera, placed in the world as in your scene, so that the style holds from the shot's point of view.
/// Give its numbers keys to move it.
/// </summary>
[Node("camera", "Rendering", Title = "Camera")]
internal sealed class ShotCamera : FrameNode<Shot>
{
    /// <summary>Where the camera is, in x.</summary>
    [Parameter(Unit = "world units")]
    public float X { get; init; }

    /// <summary>Where the camera is, in y.</summary>
    [Parameter(Unit = "world units")]
    public float Y { get; init; }

    /// <summary>Where the camera is, in z.</summary>
    [Parameter(Unit = "world units")]
    public float Z { get; init; } = 5;

    /// <summary>The point that it looks at, in x.</summary>
    [Parameter(Unit = "world units")]
    public float TargetX { get; init; }

    /// <summary>The point that it looks at, in y.</summary>
    [Parameter(Unit = "world units")]
    public float TargetY { get; init; }

    /// <summary>The point that it looks at, in z.</summary>
    [Parameter(Unit = "world units")]
    public float TargetZ { get; init; }

    /// <summary>Turns the camera clockwise round its line of sight.</summary>
    [Parameter(Min = -360, Max = 360, Unit = "degrees")]
    public float Roll { get; init; }

    /// <summary>The angle from the bottom of the picture to its top.</summary>
    [Parameter(Min = 1, Max = 70, Unit = "degrees")]
    public float FieldOfView { get; init; } = 30;

    /// <summary>The picture's width over its height.</summary>
    [Parameter(Min = 0.25, Max = 4)]
    public float Aspect { get; init; } = 1;

    /// <inheritdoc/>
    protected override Shot Process(Frame frame) => new Vector3(X, Y, Z) == new Vector3(TargetX, TargetY, TargetZ)
        ? throw new NodeException("The camera is at its own target, so it looks nowhere. Move one of them.")
        : new Shot(new Vector3(X, Y, Z), new Vector3(TargetX, TargetY, TargetZ), Roll, FieldOfView, Aspect);
}
