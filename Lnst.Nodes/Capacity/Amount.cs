namespace Lnst.Nodes.Capacity;

/// <summary>A quantity that is not known yet: what it cannot be under, and what it will probably be.</summary>
internal readonly record struct Amount(double Least, double Likely)
{
    public static implicit operator Amount(double exact) => new(exact, exact);

    public static Amount operator +(Amount a, Amount b) => new(a.Least + b.Least, a.Likely + b.Likely);

    public static Amount operator *(Amount a, Amount b) => new(a.Least * b.Least, a.Likely * b.Likely);

    /// <summary>An amount of which nothing is certain.</summary>
    public static Amount About(double likely) => new(0, likely);

    public static Amount Max(Amount a, Amount b) => new(Math.Max(a.Least, b.Least), Math.Max(a.Likely, b.Likely));
}
