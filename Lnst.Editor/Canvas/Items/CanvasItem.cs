namespace Lnst.Editor.Canvas;

/// <summary>Something on the canvas that can be selected and moved: Nodify's item container.</summary>
internal abstract partial class CanvasItem(string id) : ObservableObject
{
    /// <summary>Unique among the items of its kind.</summary>
    public string Id { get; } = id;

    [ObservableProperty]
    public partial Point Location { get; set; }

    [ObservableProperty]
    public partial bool IsSelected { get; set; }

    public abstract Rect Bounds { get; }

    /// <summary>The part that takes a click.</summary>
    public virtual Rect Grip => Bounds;

    /// <summary>The items that move when this one is dragged.</summary>
    public virtual IEnumerable<CanvasItem> Movers => [this];
}
