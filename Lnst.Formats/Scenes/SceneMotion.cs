using System.Numerics;

namespace Lnst.Formats;

/// <summary>Where a camera or a light is, and how it is turned.</summary>
/// <param name="Position">In world units.</param>
/// <param name="Forward">The unit vector along which it looks or shines.</param>
/// <param name="Up">The unit vector towards the top of its picture, at a right angle to the other.</param>
public readonly record struct ScenePose(Vector3 Position, Vector3 Forward, Vector3 Up);

/// <summary>How a camera or a light moves, with all its parents.</summary>
public sealed class SceneMotion
{
    private readonly string path;
    private readonly GltfTransform[] lineage;

    internal SceneMotion(string path, GltfTransform[] lineage)
    {
        (this.path, this.lineage) = (path, lineage);
        KeyTimes = [.. lineage.SelectMany(node => node.Curves).SelectMany(curve => curve.Times).Distinct().Order()];
        At(0, UpAxis.Y);
    }

    /// <summary>The seconds at which it or a parent has a key, ascending. Empty if it stands still.</summary>
    public IReadOnlyList<float> KeyTimes { get; }

    /// <summary>The pose at a time.</summary>
    /// <param name="seconds">The file's time.</param>
    /// <param name="up">The world's up axis. glTF's is Y, and for Z its (x, y, z) becomes (x, -z, y).</param>
    /// <exception cref="InvalidFileException">The file's numbers give no pose.</exception>
    public ScenePose At(float seconds, UpAxis up)
    {
        Matrix4x4 World(bool scaled) =>
            lineage.Aggregate(Matrix4x4.Identity, (below, node) => below * node.At(seconds, scaled));
        Matrix4x4 world = World(scaled: true);

        // An object that is hidden by a scale of zero still has a direction.
        if ((Axes(world) ?? Axes(World(scaled: false))) is not var (forward, top)
            || !float.IsFinite(world.Translation.LengthSquared()))
        {
            throw new InvalidFileException(path, "it is damaged: a camera or light has no valid transform.");
        }

        Vector3 Turned(Vector3 v) => up == UpAxis.Z ? new Vector3(v.X, -v.Z, v.Y) : v;
        return new ScenePose(Turned(world.Translation), Turned(forward), Turned(top));
    }

    private static (Vector3 Forward, Vector3 Up)? Axes(Matrix4x4 world)
    {
        Vector3 forward = Vector3.Normalize(Vector3.TransformNormal(-Vector3.UnitZ, world));
        Vector3 right = Vector3.Normalize(Vector3.Cross(forward, Vector3.TransformNormal(Vector3.UnitY, world)));
        Vector3 up = Vector3.Cross(right, forward);
        return MathF.Abs(up.Length() - 1) < 1e-3f ? (forward, up) : null;
    }
}
