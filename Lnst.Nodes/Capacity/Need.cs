namespace Lnst.Nodes.Capacity;

/// <summary>Bytes that a run needs, with the settings that account for them.</summary>
internal sealed class Need
{
    private readonly (string Setting, double Bytes)[] shares;

    public Need(Estimate bytes, string? setting = null)
        : this(bytes, setting is null ? [] : [(setting, bytes.Likely)])
    {
    }

    private Need(Estimate bytes, (string, double)[] shares) => (Bytes, this.shares) = (bytes, shares);

    public static Need None { get; } = new(0);

    public Estimate Bytes { get; }

    /// <summary>The settings that each account for a tenth or more, the largest first.</summary>
    public IEnumerable<string> Settings =>
        from share in shares
        group share.Bytes by share.Setting into setting
        where setting.Sum() >= Bytes.Likely / 10
        orderby setting.Sum() descending
        select setting.Key;

    public static Need operator +(Need a, Need b) => new(a.Bytes + b.Bytes, [.. a.shares, .. b.shares]);

    public static Need operator *(Need need, Estimate factor) =>
        new(need.Bytes * factor, [.. need.shares.Select(share => (share.Setting, share.Bytes * factor.Likely))]);

    public static Need Max(Need a, Need b) =>
        new(Estimate.Max(a.Bytes, b.Bytes), a.Bytes.Likely >= b.Bytes.Likely ? a.shares : b.shares);
}
