namespace Lnst.Editor.Canvas;

/// <summary>A titled box round some nodes. It has no place of its own: it follows them.</summary>
internal sealed partial class FrameItem(string id) : CanvasItem(id)
{
    public const double TitleHeight = 34;

    [ObservableProperty]
    public partial string Title { get; set; } = "";

    public IReadOnlyList<NodeItem> Members { get; set; } = [];

    public override Rect Bounds => Members.Select(node => node.Bounds).Aggregate((a, b) => a.Union(b))
        .Inflate(new Thickness(16, TitleHeight, 16, 14));

    public override Rect Grip => Bounds.WithHeight(TitleHeight);

    public override IEnumerable<CanvasItem> Movers => Members;
}

/// <summary>A sticky note.</summary>
internal sealed partial class NoteItem(string id) : CanvasItem(id)
{
    public const double Width = 220;

    [ObservableProperty]
    public partial string Text { get; set; } = "";

    /// <summary>Set by the view, which knows how the text wraps.</summary>
    public double Height { get; set; } = 44;

    public override Rect Bounds => new(Location, new Size(Width, Height));
}

/// <summary>A point that the wire into a port is led through.</summary>
internal sealed class KnotItem(string id, Connector port) : CanvasItem(id)
{
    public Connector Port { get; } = port;

    public override Rect Bounds => new Rect(Location, Location).Inflate(8);
}
