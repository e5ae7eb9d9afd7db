using Avalonia.Controls;
using Avalonia.Input;
using Avalonia.Interactivity;
using Avalonia.VisualTree;
using Lnst.Editor.Inspector;

namespace Lnst.Editor.Shell;

/// <summary>
/// Runs a menu item when its gesture is pressed and no control has taken the key. Key bindings would come before the
/// focused control, and take its letters and its Ctrl+C.
/// </summary>
internal static class Shortcuts
{
    public static void Attach(MainWindow window, Menu menu, Workspace space)
    {
        IPointer? pointer = null;
        window.AddHandler(
            InputElement.PointerPressedEvent,
            (_, e) => (pointer, space.Timeline.ChosenKey) = (e.Pointer, null),
            RoutingStrategies.Tunnel);
        window.AddHandler(InputElement.KeyDownEvent, (_, e) => Overlays(e, space), RoutingStrategies.Tunnel);
        window.AddHandler(InputElement.KeyDownEvent, (_, e) => Abandon(e, pointer, space), RoutingStrategies.Tunnel);
        window.AddHandler(InputElement.KeyDownEvent, (_, e) => InField(e, window, space), RoutingStrategies.Tunnel);
        window.AddHandler(InputElement.KeyDownEvent, (_, e) => Dispatch(e, window, menu, space));
        window.AddHandler(
            InputElement.PointerPressedEvent, (_, e) => Leave(e, window, space), RoutingStrategies.Tunnel);
        window.AddHandler(
            InputElement.PointerReleasedEvent, (_, _) => space.Session.EndGesture(), RoutingStrategies.Tunnel);
    }

    /// <summary>
    /// Takes what has been typed in the focused field, which otherwise waits for the focus to leave.
    /// </summary>
    public static void CommitTyping(Window window)
    {
        if (window.FocusManager?.GetFocusedElement() is TextBox box)
            Typing.Commit(box);
    }

    // Much of the window takes no focus, and a field that kept it would go on taking the keys.
    private static void Leave(PointerPressedEventArgs e, MainWindow window, Workspace space)
    {
        if (window.FocusManager?.GetFocusedElement() is not TextBox box
            || box.IsVisualAncestorOf(e.Source as Visual)
            || space.Search.IsOpen)
        {
            return;
        }

        CommitTyping(window);
        window.Editor.Focus();
    }

    private static void Overlays(KeyEventArgs e, Workspace space)
    {
        if (space.Prompt.IsOpen && e.Key is Key.Enter or Key.Escape)
            space.Prompt.AnswerCommand.Execute(space.Prompt.Answers[e.Key == Key.Enter ? 0 : ^1]);
        else if (space.Files.IsStartOpen && e.Key == Key.Escape)
            space.Files.IsStartOpen = false;
        else if (!space.Prompt.IsOpen)
            return;
        e.Handled = true;
    }

    // A control that loses the pointer gives up its drag.
    private static void Abandon(KeyEventArgs e, IPointer? pointer, Workspace space)
    {
        if (e.Key != Key.Escape || pointer?.Captured is null)
            return;
        e.Handled = true;
        pointer.Capture(null);
        space.Session.AbandonGesture();
    }

    // A box has a history of its own, which would take back the text and leave the graph as it is.
    private static void InField(KeyEventArgs e, MainWindow window, Workspace space)
    {
        if (e.Source is not TextBox { DataContext: Field } box)
            return;
        switch (e.Key, Modifiers(e))
        {
            case (Key.Escape, _):
                Typing.Discard(box);
                window.Editor.Focus();
                break;
            case (Key.Z, KeyModifiers.Control):
                Typing.Undo(box, space.Session);
                break;
            case (Key.Z, KeyModifiers.Control | KeyModifiers.Shift) or (Key.Y, KeyModifiers.Control):
                Typing.Commit(box);
                space.Session.RedoCommand.Execute(null);
                break;
            default:
                return;
        }

        e.Handled = true;
    }

    // Command on macOS counts as Ctrl.
    private static KeyModifiers Modifiers(KeyEventArgs e) => e.KeyModifiers.HasFlag(KeyModifiers.Meta)
        ? (e.KeyModifiers & ~KeyModifiers.Meta) | KeyModifiers.Control
        : e.KeyModifiers;

    private static void Dispatch(KeyEventArgs e, Window window, Menu menu, Workspace space)
    {
        bool isTyping = e.Source is TextBox;
        if (isTyping && e.Key == Key.Enter)
            CommitTyping(window);
        KeyModifiers keys = Modifiers(e);
        bool isPlain = !keys.HasFlag(KeyModifiers.Control) && e.Key is not (Key.F1 or Key.F5 or Key.Escape);
        if (isPlain && (isTyping || space.Files.IsStartOpen))
            return;

        if (e.Key == Key.Delete && space.Timeline.ChosenKey is { } frame)
        {
            space.Timeline.MoveKey(frame, to: null);
            return;
        }

        var pressed = new KeyGesture(e.Key, keys);
        if (menu.Items.OfType<MenuItem>().SelectMany(top => top.Items.OfType<MenuItem>())
            .FirstOrDefault(item => item.InputGesture == pressed) is not { Command: { } command })
        {
            return;
        }

        e.Handled = true;
        CommitTyping(window);
        if (command.CanExecute(null))
            command.Execute(null);
    }
}
