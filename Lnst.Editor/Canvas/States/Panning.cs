using Avalonia.Input;

namespace Lnst.Editor.Canvas;

/// <summary>Keeps the point that was pressed under the pointer.</summary>
internal sealed class Panning(NodeEditor editor, Point pressed) : EditorState(editor, pressed)
{
    /// <summary>A click selects what the context menu is about to act on.</summary>
    public override void Complete()
    {
        if (!HasMoved && Editor.ItemAt(Origin) is { IsSelected: false } item)
            Editor.Select([item]);
    }

    protected override void Drag(Point pointer, KeyModifiers keys) =>
        Editor.ViewportLocation = Origin - (pointer / Editor.ViewportZoom);
}
