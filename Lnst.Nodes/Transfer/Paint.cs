using System.Text.RegularExpressions;

namespace Lnst.Nodes.Transfer;

/// <summary>
/// Gives particles a colour, or a scalar such as emission, for Optimize to change and Render to show. Several in a row
/// add a field each, and Render shows the last.
/// </summary>
[Node("paint", "Transfer")]
internal sealed partial class Paint : FrameNode<Particles>, IHasCost
{
    /// <summary>The particles to paint.</summary>
    public required Input<Particles> Particles { get; init; }

    /// <summary>A picture whose mean colour the particles start from. Without one they start from the value.</summary>
    public Input<Image>? Start { get; init; }

    /// <summary>Cd is a colour. Any other name is a scalar from 0 to 1. Exports use the name.</summary>
    [Parameter]
    public string Attribute { get; init; } = Nodes.Particles.ColourName;

    /// <summary>The grey or the scalar to start from.</summary>
    [Parameter(Min = 0, Max = 1)]
    public float Value { get; init; } = 0.5f;

    /// <inheritdoc/>
    public Cost CostOf(FluidSize input, int? frame)
    {
        int channels = Attribute == Nodes.Particles.ColourName ? 3 : 1;
        return new(input with { Changes = input.Changes + channels, Paints = input.Paints + channels });
    }

    /// <inheritdoc/>
    protected override IEnumerable<string> Validate() =>
        Identifier().IsMatch(Attribute) && !Nodes.Particles.IsReserved(Attribute)
            ? []
            : [$"'{Attribute}' cannot be an attribute. Use letters, digits and _, and not density, P or id."];

    /// <inheritdoc/>
    protected override Particles Process(Frame frame)
    {
        int channels = Attribute == Nodes.Particles.ColourName ? 3 : 1;
        Tensor start = frame.Find(Start)?.MeanColour(channels) ?? full([channels], Value);
        return frame.Get(Particles).WithPaint(new PaintedField(Attribute, [.. start.Download<float>()]));
    }

    [GeneratedRegex(@"^[A-Za-z_][A-Za-z0-9_]*\z")]
    private static partial Regex Identifier();
}
