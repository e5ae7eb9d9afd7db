using System.Numerics;

namespace Lnst.Nodes.Rendering;

/// <summary>Turns a scene's camera and its lights round a fluid, by other angles in each step.</summary>
internal sealed class Turntable
{
    /// <summary>Unrelated irrational numbers, so that the lights do not turn with the camera.</summary>
    private const float CameraStride = 0.618034f, LightStride = 0.2679492f;

    private readonly Scene scene;
    private readonly int frame;
    private readonly Vector3 centre;

    /// <summary>The camera's own: the top of its picture, and the axis and the point that it turns about.</summary>
    private readonly (Vector3 Top, Vector3 Axis, Vector3 Pivot) orbit;

    public Turntable(Scene scene, Volume volume, int frame)
    {
        (this.scene, this.frame) = (scene, frame);
        centre = Vector3.Transform(volume.Box.Centre(), volume.CellsToWorld);

        // From above, a turn about the up axis would only spin the picture. The pivot stays in the frame's middle.
        var (_, top, forward) = scene.Camera.Axes();
        orbit = (top, MathF.Abs(Vector3.Dot(scene.Up, forward)) < 0.7f ? scene.Up : top,
            scene.Camera.Eye + forward * MathF.Max(0, Vector3.Dot(centre - scene.Camera.Eye, forward)));
    }

    /// <summary>Degrees to either side.</summary>
    public float CameraSpread { get; init; }

    /// <summary>Degrees to either side.</summary>
    public float LightSpread { get; init; }

    /// <summary>The camera itself, and enough others to show all that is seen along the arc.</summary>
    public Shot[] Cameras()
    {
        int sides = (int)MathF.Ceiling(CameraSpread / 30);
        return [scene.Camera, .. Enumerable.Range(-sides, 2 * sides + 1).Where(i => i != 0)
            .Select(i => Turned(CameraSpread * i / sides))];
    }

    public Shot CameraAt(Arguments step) =>
        step.Random is null ? scene.Camera : Turned(CameraSpread * Part(step, CameraStride));

    public IEnumerable<Light> LightsAt(Arguments step)
    {
        Quaternion turn = About(scene.Up, step.Random is null ? 0 : LightSpread * Part(step, LightStride));
        return scene.Lights.Select(light => light with
        {
            Position = centre + Vector3.Transform(light.Position - centre, turn),
            Direction = Vector3.Transform(light.Direction, turn),
        });
    }

    private static Quaternion About(Vector3 axis, float degrees) =>
        Quaternion.CreateFromAxisAngle(axis, float.DegreesToRadians(degrees));

    /// <summary>
    /// From -1 to 1. Multiples of an irrational stride cover that evenly, however few there are. They are counted from
    /// the last step, which so is near 0, and they shift a little from frame to frame.
    /// </summary>
    private float Part(Arguments step, float stride) =>
        (float)(2 * ((0.5 + (step.StepsLeft + 0.1 * Math.Sin(frame * 2.4)) * stride) % 1) - 1);

    private Shot Turned(float degrees)
    {
        var (shot, turn) = (scene.Camera, About(orbit.Axis, degrees));
        Vector3 Moved(Vector3 point) => orbit.Pivot + Vector3.Transform(point - orbit.Pivot, turn);
        return shot with
        {
            Eye = Moved(shot.Eye),
            Target = Moved(shot.Target),
            Up = Vector3.Transform(orbit.Top, turn),
            Roll = 0,
        };
    }
}
