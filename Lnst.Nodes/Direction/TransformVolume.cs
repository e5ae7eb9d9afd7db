using System.Numerics;
using Lnst.Nodes.Rendering;

namespace Lnst.Nodes.Direction;

/// <summary>
/// Moves a volume in the world: it is scaled, turned round x, y and z through the origin, and then moved. Its voxels
/// stay as they are, and an exported VDB has the new place.
/// </summary>
[Node("transform", "Direction", Lane = Lane.Io)]
internal sealed class TransformVolume : FrameNode<Volume>
{
    /// <summary>The fluid.</summary>
    public required Input<Volume> Volume { get; init; }

    /// <summary>The move in x.</summary>
    [Parameter(Min = -1e9, Max = 1e9, Unit = "world units")]
    public float X { get; init; }

    /// <summary>The move in y.</summary>
    [Parameter(Min = -1e9, Max = 1e9, Unit = "world units")]
    public float Y { get; init; }

    /// <summary>The move in z.</summary>
    [Parameter(Min = -1e9, Max = 1e9, Unit = "world units")]
    public float Z { get; init; }

    /// <summary>The turn round x.</summary>
    [Parameter(Min = -360, Max = 360, Unit = "degrees")]
    public float RotateX { get; init; }

    /// <summary>The turn round y.</summary>
    [Parameter(Min = -360, Max = 360, Unit = "degrees")]
    public float RotateY { get; init; }

    /// <summary>The turn round z.</summary>
    [Parameter(Min = -360, Max = 360, Unit = "degrees")]
    public float RotateZ { get; init; }

    /// <summary>The factor for its size.</summary>
    [Parameter(Min = 1e-4, Max = 1e4)]
    public float Scale { get; init; } = 1;

    /// <summary>
    /// The axis that points up in the world that it is put in. A fluid from the other kind of world is stood upright
    /// first. Auto keeps the fluid's own.
    /// </summary>
    [Parameter]
    public UpAxis Up { get; init; } = UpAxis.Auto;

    /// <inheritdoc/>
    protected override Volume Process(Frame frame)
    {
        UpAxis up = Up == UpAxis.Auto ? Framing.WorldUp(frame.Get(Volume)) : Up;
        Volume upright = frame.Get(Volume).Upright(up);
        Matrix4x4 turn = Turning.About(0, RotateX) * Turning.About(1, RotateY) * Turning.About(2, RotateZ);
        Matrix4x4 move = Matrix4x4.CreateScale(Scale) * turn * Matrix4x4.CreateTranslation(X, Y, Z);
        return move.IsIdentity ? upright : upright.Moved(move, up);
    }
}
