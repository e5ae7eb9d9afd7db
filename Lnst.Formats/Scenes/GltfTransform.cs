using System.Numerics;
using SharpGLTF.Schema2;
using SharpGLTF.Transforms;

namespace Lnst.Formats;

/// <summary>A node's place in its parent, over time.</summary>
internal sealed class GltfTransform
{
    private readonly Dictionary<PropertyPath, GltfCurve> curves;
    private readonly AffineTransform rest;

    public GltfTransform(Node node, IEnumerable<AnimationChannel> channels)
    {
        curves = channels.ToDictionary(channel => channel.TargetNodePath, GltfCurve.Of);
        rest = curves.Count > 0 ? node.LocalTransform.GetDecomposed() : node.LocalTransform;
    }

    public IEnumerable<GltfCurve> Curves => curves.Values;

    /// <param name="seconds">The time.</param>
    /// <param name="scaled">False leaves the scale out, unless the node has only a matrix.</param>
    public Matrix4x4 At(float seconds, bool scaled)
    {
        if (rest.IsMatrix)
            return rest.Matrix;
        Vector4? Keyed(PropertyPath path) => curves.GetValueOrDefault(path)?.At(seconds);
        Quaternion rotation = Keyed(PropertyPath.rotation)?.AsQuaternion() ?? rest.Rotation;
        return Matrix4x4.CreateScale(scaled ? Keyed(PropertyPath.scale)?.AsVector3() ?? rest.Scale : Vector3.One)
            * Matrix4x4.CreateFromQuaternion(Quaternion.Normalize(rotation))
            * Matrix4x4.CreateTranslation(Keyed(PropertyPath.translation)?.AsVector3() ?? rest.Translation);
    }
}
