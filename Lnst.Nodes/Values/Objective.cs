namespace Lnst.Nodes;

/// <summary>Something for Optimize to make small.</summary>
public sealed class Objective : Shared
{
    /// <summary>Makes an objective from a scalar quantity.</summary>
    public Objective(Quantity loss) => Loss = Hold(loss);

    /// <summary>A scalar.</summary>
    public Quantity Loss { get; }
}
