using Avalonia.Controls;
using Avalonia.Input;

namespace Lnst.Editor.Canvas;

// Chooses the gesture that a press begins, and passes the pointer on to it.
internal sealed partial class NodeEditor
{
    private EditorState? state;
    private MouseButton stateButton;

    protected override void OnPointerPressed(PointerPressedEventArgs e)
    {
        base.OnPointerPressed(e);
        if (state is not null)
            return;
        Focus();
        Explain(null);
        MouseLocation = ToGraph(e.GetPosition(this));
        stateButton = e.Properties.PointerUpdateKind.GetMouseButton();
        state = Begin(e);
        InvalidateVisual();
    }

    protected override void OnPointerMoved(PointerEventArgs e)
    {
        base.OnPointerMoved(e);
        MouseLocation = ToGraph(e.GetPosition(this));
        if (state is null)
        {
            Connector? socket = this.SocketAt(MouseLocation);
            Explain((socket?.Node ?? this.ItemAt(MouseLocation) as NodeItem)?.Describe(socket));
            return;
        }

        state.MoveTo(e.GetPosition(this), e.KeyModifiers);
        InvalidateVisual();
    }

    protected override void OnPointerReleased(PointerReleasedEventArgs e)
    {
        if (state is { } ending && e.Properties.PointerUpdateKind.GetMouseButton() == stateButton)
        {
            state = null;
            ending.Complete();
            // A right click that did not drag is left to open the context menu.
            e.Handled = ending.HasMoved;
            InvalidateVisual();
        }

        base.OnPointerReleased(e);
    }

    protected override void OnPointerCaptureLost(PointerCaptureLostEventArgs e)
    {
        base.OnPointerCaptureLost(e);
        Abandon();
    }

    protected override void OnPointerWheelChanged(PointerWheelEventArgs e)
    {
        ZoomAt(e.GetPosition(this), Math.Pow(1.15, e.Delta.Y));
        e.Handled = true;
    }

    protected override void OnKeyDown(KeyEventArgs e)
    {
        if (e.KeyModifiers != KeyModifiers.None)
            return;
        e.Handled = true;
        if (e.Key == Key.Escape && state is not null)
            Abandon();
        else if (e.Key == Key.Tab)
            SearchCommand?.Execute(null);
        else if (e.Key == Key.Home || (e.Key == Key.F && SelectedItems.Count == 0))
            FitToScreen();
        else if (e.Key == Key.F)
            FitToScreen(SelectedItems.Select(item => item.Bounds).Aggregate((a, b) => a.Union(b)));
        else
            e.Handled = false;
    }

    private EditorState? Begin(PointerPressedEventArgs e)
    {
        Point at = e.GetPosition(this);
        KeyModifiers keys = e.KeyModifiers;
        if ((stateButton, keys) is (MouseButton.Right, KeyModifiers.Control)
            or (MouseButton.Left, KeyModifiers.Alt | KeyModifiers.Shift))
        {
            return new Cutting(this, at);
        }

        if (stateButton != MouseButton.Left)
            return new Panning(this, at);
        if (Minimap.Contains(at))
            return new Navigating(this, at);

        Connector? socket = this.SocketAt(MouseLocation);
        CanvasItem? item = this.ItemAt(MouseLocation);
        // Some window managers keep Alt+click for themselves.
        bool disconnects = keys is KeyModifiers.Alt or KeyModifiers.Control;
        if (socket is not null && disconnects)
            DisconnectConnectorCommand?.Execute(socket);
        else if (socket is not null && PendingConnection is { } pending)
            return new Connecting(this, at, pending, socket);
        else if (item is NodeItem { IsGroup: true, IsSelected: true } && e.ClickCount == 2)
            EnterCommand?.Execute(null);
        else if (item is not null)
            return new Dragging(this, at, item, keys);
        else if (disconnects && this.WireAt(MouseLocation) is { } cut)
            RemoveConnectionsCommand?.Execute(new[] { cut.Wire });
        else if (e.ClickCount != 2)
            return new Selecting(this, at, keys);
        else if (this.WireAt(MouseLocation) is { } split)
            SplitConnectionCommand?.Execute(split);
        else
            SearchCommand?.Execute(null);
        return null;
    }

    // The canvas is one control, so its tooltip would otherwise stay where it first opened.
    private void Explain(string? tip)
    {
        if (Equals(ToolTip.GetTip(this), tip))
            return;
        ToolTip.SetIsOpen(this, false);
        ToolTip.SetTip(this, tip);
    }

    private void Abandon()
    {
        state?.Cancel();
        state = null;
        InvalidateVisual();
    }
}
