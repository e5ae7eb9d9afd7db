using System.Numerics;
using Lnst.Nodes.Rendering;

namespace Lnst.Nodes.Scenes;

/// <summary>Puts a file's cameras and lights into the fluid's frames and world.</summary>
/// <param name="FrameRate">Frames in one of the file's seconds.</param>
/// <param name="FirstFrame">The frame at which the file's time is 0.</param>
/// <param name="Up">The world's up axis.</param>
internal sealed record SceneMapping(double FrameRate, int FirstFrame, UpAxis Up)
{
    /// <summary>Bounds the search through a file whose keys lie hours apart.</summary>
    private const int MostSamples = 20_000;

    public double FrameAt(float seconds) => Math.Round(seconds * FrameRate + FirstFrame);

    /// <summary>The camera at a frame. Its target is as far ahead as the domain's centre, if that is ahead.</summary>
    public Shot ShotOf(SceneCamera camera, double frame, WorldBox domain)
    {
        (Vector3 eye, Vector3 forward, Vector3 up) = PoseOf(camera.Motion, frame);
        float least = MathF.Max(Vector3.Distance(domain.Centre, domain.Corner), eye.Length() / 100);
        float depth = MathF.Max(Vector3.Dot(domain.Centre - eye, forward), least);
        float fieldOfView =
            camera.OrthographicHeight is { } height ? 360 * float.AtanPi(height / 2 / depth) : camera.FieldOfView;
        return new Shot(eye, eye + forward * depth, 0, fieldOfView, camera.Aspect)
        {
            Up = up,
            OrthographicHeight = camera.OrthographicHeight,
        };
    }

    /// <summary>The camera at the frames from its first key to its last. None if it stands still.</summary>
    public IEnumerable<Shot> ShotsOf(SceneCamera camera, WorldBox domain)
    {
        if (camera.Motion.KeyTimes is not { Count: > 0 } times)
            return [];
        double first = FrameAt(times[0]), span = FrameAt(times[^1]) - first;
        int steps = (int)Math.Clamp(span, 1, MostSamples);
        return Enumerable.Range(0, steps + 1).Select(step => ShotOf(camera, first + span * step / steps, domain));
    }

    public Light LightOf(SceneLight light, int frame, float brightness)
    {
        ScenePose pose = PoseOf(light.Motion, frame);
        Vector3 irradiance = light.Irradiance * brightness;
        return light.Kind switch
        {
            SceneLightKind.Sun => new Light(LightKind.Sun, Vector3.Zero, pose.Forward, irradiance),
            SceneLightKind.Point => new Light(LightKind.Point, pose.Position, Vector3.Zero, irradiance),
            _ => new Light(LightKind.Spot, pose.Position, pose.Forward, irradiance)
            {
                InnerAngle = light.InnerAngle,
                OuterAngle = light.OuterAngle,
            },
        };
    }

    private ScenePose PoseOf(SceneMotion motion, double frame) =>
        motion.At((float)((frame - FirstFrame) / FrameRate), Up);
}
