namespace Lnst.Editor.Layout;

/// <summary>The measures of a node on the canvas: a header with the output, a row for each input, a footer.</summary>
internal static class NodeShape
{
    public const double Grid = 10;
    public const double Width = 150;
    public const double Header = 28;
    public const double Row = 20;
    public const double Footer = 22;

    public static Vector Output => new(Width, Header / 2);

    /// <summary>The declared ports, then any others that the file has wired.</summary>
    public static string[] Ports(NodeEntry entry, NodeType? type) =>
        [.. (type?.Inputs.Select(input => input.Name) ?? []).Union(entry.Inputs.Keys)];

    public static Size SizeWith(int ports) => new(Width, Header + (ports * Row) + Footer + 10);

    public static Vector Input(int index) => new(0, Header + 6 + ((index + 0.5) * Row));

    public static Point Snapped(Point point) =>
        new(Math.Round(point.X / Grid) * Grid, Math.Round(point.Y / Grid) * Grid);
}
