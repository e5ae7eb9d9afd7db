using Avalonia.Input;
using Avalonia.Media;

namespace Lnst.Editor.Canvas;

/// <summary>One gesture, from the press that began it to its release. Points are the canvas's pixels.</summary>
internal abstract class EditorState(NodeEditor editor, Point pressed)
{
    private const double Slack = 3;

    /// <summary>Whether it has become a drag, and is no longer a click.</summary>
    public bool HasMoved { get; private set; }

    protected NodeEditor Editor { get; } = editor;

    protected Point Pressed { get; } = pressed;

    /// <summary>Where the press was, in the graph.</summary>
    protected Point Origin { get; } = editor.ToGraph(pressed);

    public void MoveTo(Point pointer, KeyModifiers keys)
    {
        HasMoved |= Point.Distance(pointer, Pressed) > Slack;
        if (HasMoved)
            Drag(pointer, keys);
    }

    public virtual void Complete()
    {
    }

    public virtual void Cancel()
    {
    }

    public virtual void Paint(DrawingContext context)
    {
    }

    protected abstract void Drag(Point pointer, KeyModifiers keys);
}
