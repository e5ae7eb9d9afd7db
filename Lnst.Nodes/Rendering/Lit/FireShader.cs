using System.Numerics;

namespace Lnst.Nodes.Rendering;

/// <summary>
/// Adds glowing flames to smoke's shading, as Blender's Principled Volume does with the grid flame, times a strength,
/// wired into its Emission Strength.
/// </summary>
[Node("fire-shader", "Rendering", Lane = Lane.Io)]
internal sealed class FireShader : FrameNode<Shading>, IHasCost
{
    /// <summary>The light of a full flame along the domain's longest side, where no strength is given.</summary>
    private const float UsualLight = 16;

    private readonly SuitedValue strength = new("flame", "the flame times {0} as its Emission Strength");

    /// <summary>The fire, which needs a field named flame.</summary>
    public required Input<Volume> Volume { get; init; }

    /// <summary>The shading of its smoke.</summary>
    public required Input<Shading> Smoke { get; init; }

    /// <summary>
    /// The light that one world unit sends out, where the flame is 1. 0 chooses a strength that suits the fire, and
    /// reports it.
    /// </summary>
    [Parameter(Min = 0, Max = 1e9)]
    public float Flame { get; init; }

    /// <summary>The red of the material's Emission Color.</summary>
    [Parameter(Min = 0, Max = 1)]
    public float Red { get; init; } = 1;

    /// <summary>The green of the material's Emission Color.</summary>
    [Parameter(Min = 0, Max = 1)]
    public float Green { get; init; } = 0.45f;

    /// <summary>The blue of the material's Emission Color.</summary>
    [Parameter(Min = 0, Max = 1)]
    public float Blue { get; init; } = 0.12f;

    /// <summary>The look that the graph fire has with no settings.</summary>
    internal static Shading Usual(Volume fire) => new Emission(
        new Scattering(SmokeShader.Suited(fire, thickness: 12), albedo: 0.2f, sky: 0),
        new Vector3(1, 0.45f, 0.12f) * UsualLight / fire.WorldSpan());

    /// <inheritdoc/>
    public Cost CostOf(FluidSize input, int? frame) => new(FluidSize.None);

    /// <inheritdoc/>
    protected override Shading Process(Frame frame)
    {
        Volume fire = frame.Get(Volume);
        if (fire.Stored.Flame is null)
            throw new NodeException("The fluid has no flame. Load it among the fields, or use the graph lit.");
        float light = Flame > 0 ? Flame : strength.Report(UsualLight / fire.WorldSpan(), Context);
        return new Emission(frame.Get(Smoke), new Vector3(Red, Green, Blue) * light);
    }
}
