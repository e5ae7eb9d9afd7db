using System.Numerics;
using Lnst.Nodes.Rendering;

namespace Lnst.Nodes.Viewing;

/// <summary>The lines that stand for shapes, cameras and lights. `size` is the domain's, in the world.</summary>
internal static class Outlines
{
    private const int Segments = 48;

    public static IEnumerable<Vector3[]> Of(WorldBox box) =>
        from corner in Enumerable.Range(0, 8)
        from bit in (int[])[1, 2, 4]
        where (corner & bit) == 0
        select new[] { box.Corners[corner], box.Corners[corner | bit] };

    /// <summary>The three great circles of the ellipsoid that fills a box.</summary>
    public static IEnumerable<Vector3[]> Within(WorldBox box) =>
        new[] { (box.X, box.Y), (box.Y, box.Z), (box.Z, box.X) }
            .Select(sides => Ellipse(box.Centre, sides.Item1 / 2, sides.Item2 / 2));

    /// <summary>A pyramid with a gable on the picture's top, and the line of sight.</summary>
    public static IEnumerable<Vector3[]> Of(Shot shot, float size)
    {
        if (shot.Eye == shot.Target)
            return [];
        var (right, up, forward) = shot.Axes();
        float depth = size / 2;
        Vector3 At(float x, float y) =>
            shot.Eye + forward * depth + (right * (x * shot.Aspect) + up * y) * shot.HalfHeight(depth);
        Vector3[] frame = [At(-1, 1), At(1, 1), At(1, -1), At(-1, -1)];
        return
        [
            [.. frame, frame[0]],
            [At(-0.6f, 1), At(0, 1.6f), At(0.6f, 1)],
            [shot.Eye, shot.Target],
            .. frame.Select(corner => new[] { shot.Eye, corner }),
        ];
    }

    /// <summary>A sun has no place, so it is shown beside the point that it shines at.</summary>
    public static IEnumerable<Vector3[]> Of(Light light, Vector3 lit, float size) => Of(
        light.Kind, light.Kind == LightKind.Sun ? lit - light.Direction * size : light.Position,
        light.Direction * (size / 2), light.OuterAngle, size);

    /// <summary>A ball for a point, a disc with rays for a sun, and a cone of some degrees for a spot.</summary>
    public static IEnumerable<Vector3[]> Of(LightKind kind, Vector3 position, Vector3 aim, float degrees, float size)
    {
        float radius = size / 12;
        if (kind == LightKind.Point || aim == Vector3.Zero)
        {
            return Within(WorldBox.Of(
                Box.Between(new Int3(-1, -1, -1), new Int3(1, 1, 1)),
                Matrix4x4.CreateScale(radius) * Matrix4x4.CreateTranslation(position)));
        }

        var (right, up, forward) = new Shot(Vector3.Zero, aim, 0, 0, 1).Axes();
        var (sine, cosine) = float.SinCosPi(degrees / 180);
        Vector3[] rim = kind == LightKind.Sun
            ? Ellipse(position, right * radius, up * radius)
            : Ellipse(position + forward * (cosine * size / 2), right * (sine * size / 2), up * (sine * size / 2));
        IEnumerable<Vector3[]> rays = rim.Where((_, index) => index % (Segments / 6) == 0)
            .Select(point => new[] { point, kind == LightKind.Sun ? point + forward * (3 * radius) : position });
        return [rim, [position, position + aim], .. rays];
    }

    private static Vector3[] Ellipse(Vector3 centre, Vector3 a, Vector3 b) =>
    [
        .. Enumerable.Range(0, Segments + 1).Select(step => float.SinCosPi(2f * step / Segments))
            .Select(turn => centre + a * turn.CosPi + b * turn.SinPi),
    ];
}
