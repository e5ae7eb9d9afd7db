using SharpGLTF.Schema2;

namespace Lnst.Formats;

/// <summary>A camera in a scene file.</summary>
public sealed class SceneCamera
{
    /// <summary>For a camera that leaves its shape to the viewer.</summary>
    private const float UsualAspect = 16f / 9;

    internal SceneCamera(Node node, SceneMotion motion)
    {
        Name = new[] { node.Name, node.Camera.Name, $"camera{node.LogicalIndex}" }.First(name => name is [_, ..]);
        Motion = motion;
        if (node.Camera.Settings is CameraOrthographic flat)
            (OrthographicHeight, Aspect) = (2 * MathF.Abs(flat.YMag), MathF.Abs(flat.XMag / flat.YMag));
        else if (node.Camera.Settings is CameraPerspective lens)
            (FieldOfView, Aspect) = (float.RadiansToDegrees(lens.VerticalFOV), lens.AspectRatio ?? UsualAspect);
        if (Aspect is not (>= 0.01f and <= 100) || (OrthographicHeight is null && FieldOfView is not (> 0 and < 180)))
            throw GltfJson.Damaged($"camera '{Name}' has no valid field of view or aspect ratio");
    }

    /// <summary>The object's name.</summary>
    public string Name { get; }

    /// <summary>Where it is over time.</summary>
    public SceneMotion Motion { get; }

    /// <summary>Degrees from the bottom of the picture to its top. 0 for an orthographic camera.</summary>
    public float FieldOfView { get; }

    /// <summary>The height that an orthographic camera sees, in world units. Null for a perspective one.</summary>
    public float? OrthographicHeight { get; }

    /// <summary>The picture's width over its height.</summary>
    public float Aspect { get; }
}
