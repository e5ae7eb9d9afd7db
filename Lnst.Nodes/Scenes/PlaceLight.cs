using System.Numerics;
using Lnst.Nodes.Rendering;
using Lnst.Nodes.Viewing;

namespace Lnst.Nodes.Scenes;

/// <summary>
/// A light for Scene, placed in the world as in your scene and with Blender's units. For several, wire each into the
/// next. Give its numbers keys to move it.
/// </summary>
[Node("light", "Rendering", Title = "Light", Lane = Lane.Io)]
internal sealed class PlaceLight : FrameNode<Lights>, IHasGizmo
{
    /// <summary>Other lights, to which this one is added.</summary>
    public Input<Lights>? Lights { get; init; }

    /// <summary>How its rays spread.</summary>
    [Parameter]
    public LightKind Kind { get; init; } = LightKind.Sun;

    /// <summary>Where the light is, in x. For a sun, only the direction from here to the target counts.</summary>
    [Parameter(Unit = "world units")]
    public float X { get; init; } = 5;

    /// <summary>Where the light is, in y.</summary>
    [Parameter(Unit = "world units")]
    public float Y { get; init; } = 5;

    /// <summary>Where the light is, in z.</summary>
    [Parameter(Unit = "world units")]
    public float Z { get; init; } = 5;

    /// <summary>The point that a sun or a spot shines at, in x.</summary>
    [Parameter(Unit = "world units")]
    public float TargetX { get; init; }

    /// <summary>The point that it shines at, in y.</summary>
    [Parameter(Unit = "world units")]
    public float TargetY { get; init; }

    /// <summary>The point that it shines at, in z.</summary>
    [Parameter(Unit = "world units")]
    public float TargetZ { get; init; }

    /// <summary>The linear red of its colour.</summary>
    [Parameter(Min = 0, Max = 1)]
    public float Red { get; init; } = 1;

    /// <summary>The linear green of its colour.</summary>
    [Parameter(Min = 0, Max = 1)]
    public float Green { get; init; } = 1;

    /// <summary>The linear blue of its colour.</summary>
    [Parameter(Min = 0, Max = 1)]
    public float Blue { get; init; } = 1;

    /// <summary>As in Blender: a sun's strength, or the power of a point or a spot in watts.</summary>
    [Parameter(Min = 0, Max = 1e12)]
    public float Strength { get; init; } = Framing.SunStrength;

    /// <summary>The angle across a spot's whole cone.</summary>
    [Parameter(Min = 1, Max = 180, Unit = "degrees")]
    public float SpotSize { get; init; } = 45;

    /// <summary>The softness of a spot's edge, as in Blender.</summary>
    [Parameter(Min = 0, Max = 1)]
    public float SpotBlend { get; init; } = 0.15f;

    /// <inheritdoc/>
    public Gizmo GizmoIn(Viewport viewport)
    {
        Vector3 position = new(X, Y, Z), target = new(TargetX, TargetY, TargetZ);
        var place = Handle.OfPoint("position", position, "x", "y", "z");
        var aim = Handle.OfPoint("target", target, "targetX", "targetY", "targetZ");
        return new Gizmo
        {
            Lines = [.. Outlines.Of(Kind, position, target - position, SpotSize / 2, viewport.Size)],
            Handles = Kind == LightKind.Point ? [place] : [place, aim],
        };
    }

    /// <inheritdoc/>
    protected override Lights Process(Frame frame)
    {
        Vector3 position = new(X, Y, Z), aim = new Vector3(TargetX, TargetY, TargetZ) - position;
        if (aim == Vector3.Zero && Kind != LightKind.Point)
            throw new NodeException("The light is at its own target, so it shines nowhere. Move one of them.");

        // A spot's watts are those of a point light that is as bright.
        float irradiance = Kind == LightKind.Sun ? Strength : Strength / (4 * MathF.PI);
        Vector3 direction = Kind == LightKind.Point ? Vector3.Zero : Vector3.Normalize(aim);
        var light = new Light(Kind, position, direction, new Vector3(Red, Green, Blue) * irradiance)
        {
            InnerAngle = SceneLight.InnerAngleOf(SpotSize / 2, SpotBlend),
            OuterAngle = SpotSize / 2,
        };
        return new Lights([.. frame.Find(Lights)?.All ?? [], light]);
    }
}
