using Avalonia.Input;
using Avalonia.Media;
using Lnst.Editor.Theme;

namespace Lnst.Editor.Canvas;

/// <summary>A box that replaces the selection; with Shift adds to it, with Ctrl inverts, with Alt removes.</summary>
internal sealed class Selecting(NodeEditor editor, Point pressed, KeyModifiers mode) : EditorState(editor, pressed)
{
    private readonly CanvasItem[] before = [.. editor.SelectedItems];
    private Rect box;

    public override void Complete()
    {
        if (!HasMoved && mode == KeyModifiers.None)
            Editor.Select([]);
    }

    public override void Cancel() => Editor.Select(before);

    public override void Paint(DrawingContext context)
    {
        if (HasMoved)
        {
            var onScreen = new Rect(Editor.ToScreen(box.TopLeft), Editor.ToScreen(box.BottomRight));
            context.DrawRectangle(Palette.AccentWash, Palette.AccentLine, onScreen, 2, 2);
        }
    }

    protected override void Drag(Point pointer, KeyModifiers keys)
    {
        box = new Rect(Origin, Editor.ToGraph(pointer)).Normalize();
        bool IsInside(CanvasItem item) => item is FrameItem ? box.Contains(item.Bounds) : box.Intersects(item.Bounds);
        CanvasItem[] inside = [.. Editor.ItemsSource.Where(IsInside)];
        Editor.Select(mode switch
        {
            KeyModifiers.Shift => [.. before.Union(inside)],
            KeyModifiers.Control => [.. before.Union(inside).Except(before.Intersect(inside))],
            KeyModifiers.Alt => [.. before.Except(inside)],
            _ => inside,
        });
    }
}
