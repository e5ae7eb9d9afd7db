namespace Lnst.Nodes.Rendering;

/// <summary>
/// Smoke that scatters light and shadows itself, as Blender's Principled Volume does with no volume bounces. Give it
/// the values of your own material.
/// </summary>
[Node("smoke-shader", "Rendering", Lane = Lane.Io)]
internal sealed class SmokeShader : FrameNode<Shading>, IHasCost
{
    private const float UsualAlbedo = 0.8f;
    private const float UsualSky = 0.15f;
    private const float UsualThickness = 60;

    private readonly SuitedValue density = new("density", "a Density of {0}");

    /// <summary>The smoke, for choosing a density.</summary>
    public required Input<Volume> Volume { get; init; }

    /// <summary>
    /// The material's Density: the optical depth of one world unit, where the grid is 1. 0 chooses one that suits the
    /// smoke, and reports it.
    /// </summary>
    [Parameter(Min = 0, Max = 1e9)]
    public float Density { get; init; }

    /// <summary>The material's Color, as a grey: the part of the stopped light that is scattered.</summary>
    [Parameter(Min = 0, Max = 1)]
    public float Albedo { get; init; } = UsualAlbedo;

    /// <summary>The world's colour times its strength, as a grey: the light that comes from all round.</summary>
    [Parameter(Min = 0, Max = 1000)]
    public float Sky { get; init; } = UsualSky;

    /// <summary>
    /// Where the density is chosen: the optical depth of thick smoke along the domain's longest side.
    /// </summary>
    [Parameter(Min = 0.1, Max = 10_000)]
    public float Thickness { get; init; } = UsualThickness;

    internal static Shading Usual(Volume smoke) => new Scattering(Suited(smoke, UsualThickness), UsualAlbedo, UsualSky);

    internal static float Suited(Volume volume, float thickness) =>
        thickness / (volume.Space.DensityUnit * volume.WorldSpan());

    /// <inheritdoc/>
    public Cost CostOf(FluidSize input, int? frame) => new(FluidSize.None);

    /// <inheritdoc/>
    protected override Shading Process(Frame frame) => new Scattering(
        Density > 0 ? Density : density.Report(Suited(frame.Get(Volume), Thickness), Context), Albedo, Sky);
}
