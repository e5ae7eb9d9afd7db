namespace Lnst.Nodes;

/// <summary>Something for Optimize to make small.</summary>
public sealed class Objective : Shared
{
    /// <summary>Makes an objective from a scalar quantity.</summary>
    public Objective(Quantity loss) => Loss = Hold(loss);

    internal Objective(Quantity loss, Lookahead lookahead)
        : this(loss) => Lookahead = Hold(lookahead);

    /// <summary>A scalar.</summary>
    public Quantity Loss { get; }

    /// <summary>The coming frames that are to be optimised together with this one.</summary>
    internal Lookahead? Lookahead { get; }
}
