namespace Lnst.Nodes.Losses;

/// <summary>Adds objectives, each with a weight. Chain two of these for more than four.</summary>
[Node("sum-objectives", "Losses")]
internal sealed class SumObjectives : FrameNode<Objective>
{
    /// <summary>The first objective.</summary>
    public required Input<Objective> A { get; init; }

    /// <summary>The second objective.</summary>
    public Input<Objective>? B { get; init; }

    /// <summary>The third objective.</summary>
    public Input<Objective>? C { get; init; }

    /// <summary>The fourth objective.</summary>
    public Input<Objective>? D { get; init; }

    /// <summary>The weight of the first.</summary>
    [Parameter(Min = 0, Max = 1e6)]
    public float WeightA { get; init; } = 1;

    /// <summary>The weight of the second.</summary>
    [Parameter(Min = 0, Max = 1e6)]
    public float WeightB { get; init; } = 1;

    /// <summary>The weight of the third.</summary>
    [Parameter(Min = 0, Max = 1e6)]
    public float WeightC { get; init; } = 1;

    /// <summary>The weight of the fourth.</summary>
    [Parameter(Min = 0, Max = 1e6)]
    public float WeightD { get; init; } = 1;

    /// <inheritdoc/>
    protected override Objective Process(Frame frame)
    {
        (Input<Objective>? Port, float Weight)[] terms = [(A, WeightA), (B, WeightB), (C, WeightC), (D, WeightD)];
        return new Objective(new WeightedSum([.. terms
            .Where(term => term.Port == A || (term.Port is not null && term.Weight > 0))
            .Select(term => (frame.Get(term.Port!).Loss, term.Weight))]));
    }
}

internal sealed class WeightedSum((Quantity Term, float Weight)[] terms) : Quantity(terms.Select(term => term.Term))
{
    private readonly float[] weights = [.. terms.Select(term => term.Weight)];

    protected internal override Evaluation Evaluate(Arguments arguments) => new(
        weights.Select((weight, i) => arguments[i].to(arguments[0].device) * weight).Aggregate((a, b) => a + b),
        gradient => [.. weights.Select((weight, i) => gradient.to(arguments[i].device) * weight)]);
}
