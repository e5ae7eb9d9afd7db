using Avalonia.Input;
using Avalonia.Media;
using Lnst.Editor.Theme;

namespace Lnst.Editor.Canvas;

/// <summary>A line that removes the wires it crosses.</summary>
internal sealed class Cutting(NodeEditor editor, Point pressed) : EditorState(editor, pressed)
{
    private Point end = pressed;
    private Connection[] crossed = [];

    public override void Complete() => Editor.RemoveConnectionsCommand?.Execute(crossed);

    public override void Paint(DrawingContext context)
    {
        context.DrawLine(new Pen(Palette.Text, 1.5, DashStyle.Dash), Editor.ToScreen(Origin), end);
        using (context.PushTransform(CanvasPainter.ToScreen(Editor)))
        {
            Geometry doomed = CanvasPainter.Geometry(crossed.SelectMany(wire => wire.Curves));
            context.DrawGeometry(null, new Pen(Palette.Error, 3 / Editor.ViewportZoom), doomed);
        }
    }

    protected override void Drag(Point pointer, KeyModifiers keys)
    {
        end = pointer;
        Point reached = Editor.ToGraph(pointer);
        crossed = [.. Editor.Connections.Where(wire => wire.Curves.Any(curve => curve.Crosses(Origin, reached)))];
    }
}
