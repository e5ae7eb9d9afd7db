namespace Lnst.Formats;

/// <summary>One grid's active values, as stored.</summary>
internal sealed record GridSummary(string Name, string Type, Box Bounds, GridStatistics Statistics)
{
    public IReadOnlyList<int>? Shape { get; init; }

    public string? Class { get; init; }

    public bool? Half { get; init; }

    public Affine? Transform { get; init; }
}
