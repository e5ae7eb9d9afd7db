namespace Lnst.Editor.Layout;

/// <summary>The measures of a node on the canvas: a header, a row for each input, and a footer.</summary>
internal static class NodeShape
{
    public const double Grid = 10;
    public const double Width = 150;
    public const double Header = 28;
    public const double Row = 20;
    public const double Footer = 22;

    /// <summary>Level with the first input, so that a chain of nodes is a straight line.</summary>
    public static Vector Output => OutputAt(0);

    public static Vector OutputAt(int index) => Input(index).WithX(Width);

    /// <summary>The declared ports, then any others that the file has wired.</summary>
    public static string[] Ports(NodeEntry entry, NodeType? type) =>
        [.. (type?.Inputs.Select(input => input.Name) ?? []).Union(entry.Inputs.Keys)];

    public static Size SizeWith(int ports) => new(Width, Header + (Math.Max(1, ports) * Row) + Footer + 10);

    public static Vector Input(int index) => new(0, Header + 6 + ((index + 0.5) * Row));

    public static Point Snapped(Point point) =>
        new(Math.Round(point.X / Grid) * Grid, Math.Round(point.Y / Grid) * Grid);
}
