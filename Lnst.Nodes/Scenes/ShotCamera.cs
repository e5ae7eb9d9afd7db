using System.Numerics;
using Lnst.Nodes.Rendering;
using Lnst.Nodes.Viewing;

namespace Lnst.Nodes.Scenes;

/// <summary>
/// A camera, placed in the world as in your scene, so that the style holds from the shot's point of view. Give its
/// numbers keys to move it.
/// </summary>
[Node("camera", "Rendering", Title = "Camera")]
internal sealed class ShotCamera : FrameNode<Shot>, IHasGizmo, IAimable
{
    private FrameSpan frameSpan;

    /// <summary>A fluid to frame from the front, for as long as the position and the target are all 0.</summary>
    public Input<Volume>? Volume { get; init; }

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

    /// <summary>Makes the rays parallel. The height below then takes the place of the field of view.</summary>
    [Parameter]
    public bool Orthographic { get; init; }

    /// <summary>The height that an orthographic camera sees.</summary>
    [Parameter(Min = 1e-6, Unit = "world units")]
    public float OrthographicHeight { get; init; } = 2;

    /// <summary>While it frames a fluid: how far it travels round it, from the first frame to the last.</summary>
    [Parameter(Min = -3600, Max = 3600, Unit = "degrees")]
    public int Orbit { get; init; }

    private Shot Shot => new(new Vector3(X, Y, Z), new Vector3(TargetX, TargetY, TargetZ), Roll, FieldOfView, Aspect)
    {
        OrthographicHeight = Orthographic ? OrthographicHeight : null,
    };

    /// <summary>A camera that places itself has no handles, until it is aimed.</summary>
    public Gizmo GizmoIn(Viewport viewport) => Shot.Eye == Shot.Target ? new() : new()
    {
        Lines = [.. Outlines.Of(Shot with { Up = viewport.Up }, viewport.Size)],
        Handles =
        [
            Handle.OfPoint("target", Shot.Target, "targetX", "targetY", "targetZ"),
            Handle.OfPoint("position", Shot.Eye, "x", "y", "z"),
        ],
    };

    /// <summary>
    /// It takes the lens of a perspective view. For an orthographic one it keeps its own, and stands back until all
    /// of the view is in its frame.
    /// </summary>
    public IReadOnlyDictionary<string, double> AimedAs(Shot view, Vector3 up)
    {
        var values = new Dictionary<string, double>();
        var (right, _, forward) = view.Axes();
        float distance = Vector3.Distance(view.Eye, view.Target), height = 2 * view.HalfHeight(distance);
        if (view.OrthographicHeight is null)
        {
            (values["fieldOfView"], values["aspect"]) = (view.FieldOfView, view.Aspect);
        }
        else
        {
            height *= MathF.Max(1, view.Aspect / Aspect);
            distance = height / 2 / float.TanPi(FieldOfView / 360);
        }

        if (Orthographic)
            values["orthographicHeight"] = height;
        Vector3 eye = view.Target - forward * distance;
        var (level, top, _) = (view with { Up = up, Roll = 0 }).Axes();
        values["roll"] = 180 * float.Atan2Pi(-Vector3.Dot(right, top), Vector3.Dot(right, level));
        (values["x"], values["y"], values["z"]) = (eye.X, eye.Y, eye.Z);
        (values["targetX"], values["targetY"], values["targetZ"]) = (view.Target.X, view.Target.Y, view.Target.Z);
        return values;
    }

    /// <inheritdoc/>
    protected override void Open() => frameSpan = Orbit != 0 ? FrameSpan.Of(Context) : default;

    /// <inheritdoc/>
    protected override Shot Process(Frame frame)
    {
        Vector3 eye = new(X, Y, Z), target = new(TargetX, TargetY, TargetZ);
        Vector3? up = null;
        if (eye == default && target == default && frame.Find(Volume) is { } fluid)
            (eye, target, up) = Framing.Round(fluid, Orbit * (frameSpan.At(frame.Number) - 0.5f), FieldOfView, Aspect);
        if (eye == target)
            throw new NodeException("The camera is at its own target, so it looks nowhere. Move one of them.");
        return Shot with { Eye = eye, Target = target, Up = up };
    }
}
