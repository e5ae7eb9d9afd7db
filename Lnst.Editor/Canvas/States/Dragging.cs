using Avalonia.Input;
using Lnst.Editor.Layout;

namespace Lnst.Editor.Canvas;

/// <summary>Selects the item that was pressed, and moves the selection along the grid, or freely with Alt.</summary>
internal sealed class Dragging : EditorState
{
    private readonly Dictionary<CanvasItem, Point> starts;
    private readonly CanvasItem item;
    private readonly bool extends;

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
            Editor.ItemsDragCompletedCommand?.Execute(starts.Keys.ToArray());
        else if (!extends)
            Editor.Select([item]);
    }

    public override void Cancel() => Shift(default);

    protected override void Drag(Point pointer, KeyModifiers keys)
    {
        // One item snaps and the others keep their distances from it.
        Point lead = starts.GetValueOrDefault(item.Movers.First());
        Point free = lead + (Editor.ToGraph(pointer) - Origin);
        Shift((keys.HasFlag(KeyModifiers.Alt) ? free : NodeShape.Snapped(free)) - lead);
    }

    private void Shift(Vector by)
    {
        foreach ((CanvasItem mover, Point start) in starts)
            mover.Location = start + by;
    }
}
