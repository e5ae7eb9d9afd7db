using Avalonia.Input;

namespace Lnst.Editor.Canvas;

/// <summary>Centres the view on the point of the minimap that is under the pointer.</summary>
internal sealed class Navigating : EditorState
{
    public Navigating(NodeEditor editor, Point pressed)
        : base(editor, pressed) => Drag(pressed, KeyModifiers.None);

    protected override void Drag(Point pointer, KeyModifiers keys) => Editor.CentreOn(Editor.Minimap.ToGraph(pointer));
}
