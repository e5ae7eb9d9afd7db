namespace Lnst.Nodes;

/// <summary>A count, of voxels or of bytes, that is not known yet. A plain number converts to an exact one.</summary>
/// <param name="Least">What it cannot be under. A run is refused only if this does not fit.</param>
/// <param name="Likely">What it will probably be.</param>
public readonly record struct Estimate(double Least, double Likely)
{
    /// <summary>A count that is known.</summary>
    public static implicit operator Estimate(double exact) => new(exact, exact);

    /// <summary>The sum.</summary>
    public static Estimate operator +(Estimate a, Estimate b) => new(a.Least + b.Least, a.Likely + b.Likely);

    /// <summary>The product.</summary>
    public static Estimate operator *(Estimate a, Estimate b) => new(a.Least * b.Least, a.Likely * b.Likely);

    /// <summary>A count of which nothing is certain.</summary>
    public static Estimate About(double likely) => new(0, likely);

    internal static Estimate Max(Estimate a, Estimate b) =>
        new(Math.Max(a.Least, b.Least), Math.Max(a.Likely, b.Likely));
}
