namespace Lnst.Nodes.Capacity;

/// <summary>Bytes that a run needs, with the settings that account for them.</summary>
internal sealed class Need
{
    private readonly (string Knob, double Bytes)[] shares;

    public Need(Amount bytes, string? knob = null)
        : this(bytes, knob is null ? [] : [(knob, bytes.Likely)])
    {
    }

    private Need(Amount bytes, (string, double)[] shares) => (Bytes, this.shares) = (bytes, shares);

    public static Need None { get; } = new(0);

    public Amount Bytes { get; }

    /// <summary>The settings that each account for a tenth or more, the largest first.</summary>
    public IEnumerable<string> Knobs =>
        from share in shares
        group share.Bytes by share.Knob into knob
        where knob.Sum() >= Bytes.Likely / 10
        orderby knob.Sum() descending
        select knob.Key;

    public static Need operator +(Need a, Need b) => new(a.Bytes + b.Bytes, [.. a.shares, .. b.shares]);

    public static Need operator *(Need need, Amount factor) =>
        new(need.Bytes * factor, [.. need.shares.Select(share => (share.Knob, share.Bytes * factor.Likely))]);

    public static Need Max(Need a, Need b) =>
        new(Amount.Max(a.Bytes, b.Bytes), a.Bytes.Likely >= b.Bytes.Likely ? a.shares : b.shares);
}
