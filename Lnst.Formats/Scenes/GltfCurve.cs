using System.Numerics;
using SharpGLTF.Schema2;

namespace Lnst.Formats;

/// <summary>
/// The keys of a translation, a scale or a rotation, interpolated as in appendix C of the glTF 2.0 specification.
/// Before the first key and after the last, the value is held.
/// </summary>
internal sealed class GltfCurve
{
    private readonly (Vector4 In, Vector4 Value, Vector4 Out)[] keys;
    private readonly AnimationInterpolationMode mode;
    private readonly float[] times;
    private readonly bool isRotation;

    private GltfCurve(
        (float Time, (Vector4 In, Vector4 Value, Vector4 Out) Key)[] all, AnimationInterpolationMode mode, bool turns)
    {
        (times, keys) = ([.. all.Select(each => each.Time)], [.. all.Select(each => each.Key)]);
        (this.mode, isRotation) = (mode, turns);
        if (times.Length == 0 || !times.All(float.IsFinite) || times.Zip(times.Skip(1)).Any(t => t.First > t.Second))
            throw GltfJson.Damaged("the times of its keyframes do not ascend");
        if (!keys.All(key => float.IsFinite((key.In + key.Value + key.Out).LengthSquared())))
            throw GltfJson.Damaged("one of its keyframes is not a number, or is far too large");
    }

    /// <summary>In seconds, ascending.</summary>
    public IReadOnlyList<float> Times => times;

    public static GltfCurve Of(AnimationChannel channel) => channel.TargetNodePath switch
    {
        PropertyPath.rotation => Of(channel.GetRotationSampler(), turn => turn.AsVector4()),
        PropertyPath.scale => Of(channel.GetScaleSampler(), scale => scale.AsVector4()),
        _ => Of(channel.GetTranslationSampler(), shift => shift.AsVector4()),
    };

    public Vector4 At(float seconds)
    {
        int found = Array.BinarySearch(times, seconds), next = ~found;
        if (found >= 0)
            return keys[found].Value;
        if (next == 0 || next == times.Length || mode == AnimationInterpolationMode.STEP)
            return keys[Math.Max(next - 1, 0)].Value;

        var (from, to) = (keys[next - 1], keys[next]);
        float span = times[next] - times[next - 1], t = (seconds - times[next - 1]) / span, rest = 1 - t;
        return mode == AnimationInterpolationMode.CUBICSPLINE
            ? Vector4.Lerp(from.Value, to.Value, t * t * (3 - 2 * t)) + span * t * rest * (rest * from.Out - t * to.In)
            : isRotation ? Quaternion.Slerp(from.Value.AsQuaternion(), to.Value.AsQuaternion(), t).AsVector4()
            : Vector4.Lerp(from.Value, to.Value, t);
    }

    private static GltfCurve Of<T>(IAnimationSampler<T> sampler, Func<T, Vector4> widen)
    {
        IEnumerable<(float, (Vector4, Vector4, Vector4))> keys =
            sampler.InterpolationMode == AnimationInterpolationMode.CUBICSPLINE
                ? sampler.GetCubicKeys().Select(key =>
                    (key.Key, (widen(key.Value.TangentIn), widen(key.Value.Value), widen(key.Value.TangentOut))))
                : sampler.GetLinearKeys().Select(key => (key.Key, (Vector4.Zero, widen(key.Value), Vector4.Zero)));
        return new GltfCurve([.. keys], sampler.InterpolationMode, typeof(T) == typeof(Quaternion));
    }
}
