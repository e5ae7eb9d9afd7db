using System.Numerics;
using SharpGLTF.Schema2;

namespace Lnst.Formats;

/// <summary>The kinds of light that glTF has.</summary>
public enum SceneLightKind
{
    /// <summary>Directional.</summary>
    Sun,

    /// <summary>From a point, in all directions.</summary>
    Point,

    /// <summary>From a point, within a cone.</summary>
    Spot,
}

/// <summary>A light in a scene file.</summary>
public sealed class SceneLight
{
    private const float LumensPerWatt = 683;

    /// <summary>Before this, Blender's exporter wrote a light's strength as it was, not in lux or candela.</summary>
    private static readonly Version Photometric = new(3, 4);

    /// <param name="node">The light's node.</param>
    /// <param name="motion">The node's motion.</param>
    /// <param name="blender">The version of Blender's exporter, if that wrote the file.</param>
    internal SceneLight(Node node, SceneMotion motion, Version? blender)
    {
        PunctualLight light = node.PunctualLight;
        (Name, Motion) = (node.Name ?? light.Name ?? "", motion);
        Kind = light.LightType switch
        {
            PunctualLightType.Directional => SceneLightKind.Sun,
            PunctualLightType.Point => SceneLightKind.Point,
            _ => SceneLightKind.Spot,
        };
        float unit = blender is null || blender >= Photometric ? LumensPerWatt
            : Kind == SceneLightKind.Sun ? 1
            : 4 * MathF.PI;

        // Blender allows a negative strength, which takes light away. No shading here does that.
        Irradiance = Vector3.Max(light.Color * (light.Intensity / unit), Vector3.Zero);
        if (Kind == SceneLightKind.Spot)
        {
            OuterAngle = float.RadiansToDegrees(light.OuterConeAngle);

            // Blender's exporter writes inner = outer (1 - blend), which is not where Cycles starts to fade.
            float share = Math.Clamp(light.InnerConeAngle / light.OuterConeAngle, 0, 1);
            InnerAngle = blender is null ? share * OuterAngle : InnerAngleOf(OuterAngle, 1 - share);
        }

        if (!float.IsFinite(Irradiance.LengthSquared() + InnerAngle) || OuterAngle is < 0 or > 180)
            throw GltfJson.Damaged($"light '{Name}' has no valid intensity or cone");
    }

    /// <summary>The object's name.</summary>
    public string Name { get; }

    /// <summary>Where it is over time.</summary>
    public SceneMotion Motion { get; }

    /// <summary>How its rays spread.</summary>
    public SceneLightKind Kind { get; }

    /// <summary>
    /// Linear RGB on a surface that faces it, one world unit away unless it is a sun. The unit is that of a sun's
    /// strength in Blender.
    /// </summary>
    public Vector3 Irradiance { get; }

    /// <summary>A spot's degrees from its axis, within which it has its full strength.</summary>
    public float InnerAngle { get; }

    /// <summary>A spot's degrees from its axis, beyond which it is dark.</summary>
    public float OuterAngle { get; }

    /// <summary>The degrees at which Cycles starts to fade a spot: cos inner = lerp(cos outer, 1, blend).</summary>
    /// <param name="outerAngle">Half the spot's size, in degrees.</param>
    /// <param name="blend">Its blend in Blender, from 0 to 1.</param>
    public static float InnerAngleOf(float outerAngle, float blend) =>
        (float)Math.Min(outerAngle, 180 * double.AcosPi(double.Lerp(double.CosPi(outerAngle / 180.0), 1, blend)));
}
