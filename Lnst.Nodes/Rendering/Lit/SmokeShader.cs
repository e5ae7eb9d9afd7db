using System.Globalization;
using System.Runtime.CompilerServices;

namespace Lnst.Nodes.Rendering;

/// <summary>
/// Smoke that scatters light and shadows itself, as Blender's Principled Volume does with no volume bounces. Give it
/// the values of your own material.
/// </summary>
[Node("smoke-shader", "Rendering", Lane = Lane.Io)]
internal sealed class SmokeShader : FrameNode<Shading>
{
    internal const float UsualAlbedo = 0.8f;
    internal const float UsualSky = 0.15f;

    /// <summary>The optical depth of thick smoke along the domain's longest side, where no density is given.</summary>
    private const float UsualDepth = 60;

    /// <summary>Boxed, so that the copies of a node with keys share it.</summary>
    private readonly StrongBox<int> hasReported = new();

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

    /// <summary>A density with two digits, so that it is easily typed into a material.</summary>
    internal static float Suited(Volume volume)
    {
        double exact = UsualDepth / (volume.Space.DensityUnit * volume.WorldExtent());
        double digit = Math.Pow(10, Math.Floor(Math.Log10(exact)) - 1);
        return (float)(Math.Round(exact / digit) * digit);
    }

    /// <inheritdoc/>
    protected override Shading Process(Frame frame)
    {
        float density = Density > 0 ? Density : Suited(frame.Get(Volume));
        if (Density == 0 && Interlocked.Exchange(ref hasReported.Value, 1) == 0)
        {
            string value = density.ToString("G4", CultureInfo.InvariantCulture);
            Context.Report($"The style is made for a material whose Density is {value}. Give it that, or use "
                + $"{Hint($"density={value}")} with your own value.");
        }

        return new Scattering(density, Albedo, Sky);
    }
}
