using Avalonia.Input;
using Avalonia.Media;
using Lnst.Editor.Layout;
using Lnst.Editor.Theme;

namespace Lnst.Editor.Canvas;

/// <summary>Drags a wire from a socket, and says why the socket under it would refuse.</summary>
internal sealed class Connecting : EditorState
{
    private readonly PendingConnection pending;
    private readonly Connector source;

    public Connecting(NodeEditor editor, Point pressed, PendingConnection pending, Connector source)
        : base(editor, pressed)
    {
        this.pending = pending;
        this.source = source;
        pending.Source = source;
        pending.PreviewTarget = null;
        pending.TargetLocation = source.Anchor;
    }

    public override void Complete()
    {
        pending.Source = null;
        if (HasMoved && (pending.PreviewTarget is not null || Editor.ItemAt(pending.TargetLocation) is not NodeItem))
            Editor.ConnectionCompletedCommand?.Execute((source, pending.PreviewTarget));
    }

    public override void Cancel() => pending.Source = null;

    public override void Paint(DrawingContext context)
    {
        string? refusal = pending.PreviewTarget is { } target ? pending.RefusalOf(target) : null;
        Point end = refusal is null ? pending.PreviewTarget?.Anchor ?? pending.TargetLocation : pending.TargetLocation;
        WireCurve curve = source.IsInput ? new(end, source.Anchor) : new(source.Anchor, end);
        using (context.PushTransform(CanvasPainter.ToScreen(Editor)))
        {
            var pen =
                new Pen(refusal is null ? Palette.OfType(source.Type) : Palette.Error, 2.5 / Editor.ViewportZoom);
            context.DrawGeometry(null, pen, CanvasPainter.Geometry([curve]));
        }

        if (refusal is null)
            return;
        var text = TextLayouts.Of(refusal, 12, Palette.Text, width: 300, lines: 4);
        var size = new Size(text.Width + 20, text.Height + 12);
        Point corner = Editor.ToScreen(end) + new Vector(14, 16);
        corner = new Point(
            Math.Min(corner.X, Editor.Bounds.Width - size.Width - 4),
            Math.Min(corner.Y, Editor.Bounds.Height - size.Height - 4));
        context.DrawRectangle(Palette.Panel, new Pen(Palette.Error), new Rect(corner, size), 5, 5);
        text.Draw(context, corner + new Vector(10, 6));
    }

    protected override void Drag(Point pointer, KeyModifiers keys)
    {
        Point at = pending.TargetLocation = Editor.ToGraph(pointer);
        Connector? target = Editor.SocketAt(at);
        // Anywhere on a node stands for its best socket: one that fits, and of those a free one.
        if (target is null && Editor.ItemAt(at) is NodeItem node && node != source.Node)
        {
            target = node.Connectors.OrderBy(socket => pending.RefusalOf(socket) is not null)
                .ThenBy(socket => socket.IsInput == source.IsInput)
                .ThenBy(socket => socket.IsConnected).FirstOrDefault();
        }

        pending.PreviewTarget = target == source ? null : target;
    }
}
