using Avalonia.Input;
using Avalonia.Media;
using Lnst.Editor.Layout;
using Lnst.Editor.Theme;

namespace Lnst.Editor.Canvas;

/// <summary>How a drag ended: what it moved, and the wire that a node was dropped on, if any.</summary>
internal sealed record Drop(IReadOnlyList<CanvasItem> Moved, Splice? Splice);

/// <summary>
/// Selects the item that was pressed, and moves the selection along the grid. A single node goes into the wire that it
/// is dropped on. With Alt it does neither.
/// </summary>
internal sealed class Dragging : EditorState
{
    private readonly Dictionary<CanvasItem, Point> starts;
    private readonly CanvasItem item;
    private readonly bool extends;
    private Splice? splice;

    public Dragging(NodeEditor editor, Point pressed, CanvasItem item, KeyModifiers keys)
        : base(editor, pressed)
    {
        this.item = item;
        extends = keys is KeyModifiers.Shift or KeyModifiers.Control;
        if (!item.IsSelected)
            editor.Select(extends ? [.. editor.SelectedItems, item] : [item]);
        else if (keys == KeyModifiers.Control)
            editor.SelectedItems.Remove(item);
        starts = editor.SelectedItems.SelectMany(selected => selected.Movers).Distinct()
            .ToDictionary(mover => mover, mover => mover.Location);
    }

    public override void Complete()
    {
        if (HasMoved)
            Editor.ItemsDragCompletedCommand?.Execute(new Drop([.. starts.Keys], splice));
        else if (!extends)
            Editor.Select([item]);
    }

    public override void Cancel() => Shift(default);

    public override void Paint(DrawingContext context)
    {
        if (splice is null)
            return;
        using (context.PushTransform(CanvasPainter.ToScreen(Editor)))
        {
            var pen = new Pen(Palette.Text, 3 / Editor.ViewportZoom);
            context.DrawGeometry(null, pen, CanvasPainter.Geometry(splice.Wire.Curves));
        }
    }

    protected override void Drag(Point pointer, KeyModifiers keys)
    {
        // One item snaps and the others keep their distances from it.
        Point lead = starts.GetValueOrDefault(item.Movers.First());
        Point free = lead + (Editor.ToGraph(pointer) - Origin);
        Shift((keys.HasFlag(KeyModifiers.Alt) ? free : NodeShape.Snapped(free)) - lead);
        splice = starts.Count == 1 && item is NodeItem { IsSelected: true } node && !keys.HasFlag(KeyModifiers.Alt)
            ? Splice.Under(node, Editor.Connections)
            : null;
    }

    private void Shift(Vector by)
    {
        foreach ((CanvasItem mover, Point start) in starts)
            mover.Location = start + by;
    }
}
