using System.ComponentModel;
using Avalonia.Controls;
using Avalonia.Input;
using Avalonia.Platform.Storage;
using Avalonia.Threading;
using Lnst.Editor.Canvas;
using Lnst.Editor.Dialogs;

namespace Lnst.Editor.Shell;

/// <summary>The window, and what only a view can do for the workspace: focus, viewport, drops and closing.</summary>
internal sealed partial class MainWindow : Window
{
    private const string GestureHelp = """
        Pan: drag with the middle or the right button. Zoom: the wheel.
        Fit: Home for the graph, F for the selection.
        Add a node: Tab, a double-click, or drop a wire on empty space.
        Select: click or drag a box. Shift adds, and Ctrl inverts.
        Move: drag. Hold Alt to leave the grid.
        Insert a node: drop it on a wire.
        Disconnect: Alt+click or Ctrl+click a socket or a wire.
        Cut wires: Ctrl+right drag, or Alt+Shift+drag.
        Enter a group: double-click it.
        Reroute: double-click a wire.
        Load a cache or a picture: drop it on the canvas, or on its node.
        Keyframes: drag a diamond in the timeline, or click it and press Delete.
        Masks, cameras and lights: select the node, and drag its handles in the viewer.
        Wedge: right-click a parameter's name.
        """;

    private readonly Workspace space;
    private GridLength viewerHeight;
    private bool mayClose;

    public MainWindow(Workspace space)
    {
        DataContext = this.space = space;
        InitializeComponent();
        DesktopServices.Provide(space.Desktop, this);
        Shortcuts.Attach(this, Bar.Menus, space);
        Activated += (_, _) => space.Session.Reread();
        Activated += (_, _) => space.Problems.Review();
        space.Session.Opened += FitSoon;
        space.Session.Entered += Fit;
        space.Items.Arranged += Fit;
        space.Problems.Sought += Reveal;
        space.Search.PropertyChanged += OnSearchChanged;
        SearchLayer.PointerPressed += (_, press) => space.Search.IsOpen &= press.Source != SearchLayer;
        DragDrop.AddDropHandler(Editor, OnDrop);

        // An X server need not name any screen as its primary one.
        if ((Screens.Primary ?? (Screens.All is [var first, ..] ? first : null)) is { } screen)
        {
            Width = Math.Min(Width, screen.WorkingArea.Width / screen.Scaling);
            Height = Math.Min(Height, (screen.WorkingArea.Height / screen.Scaling) - 30);
        }
    }

    protected override void OnOpened(EventArgs e)
    {
        base.OnOpened(e);
        FitSoon();
    }

    protected override async void OnClosing(WindowClosingEventArgs e)
    {
        base.OnClosing(e);
        if (mayClose)
            return;
        e.Cancel = true;
        Shortcuts.CommitTyping(this);
        if (!await space.Files.MayLeave())
            return;
        await space.Stop();
        space.Autosave.Discard();
        mayClose = true;
        Dispatcher.UIThread.Post(Close);
    }

    [RelayCommand]
    private void Quit() => Close();

    [RelayCommand]
    private void Fit() => Editor.FitToScreen();

    [RelayCommand]
    private async Task Gestures() => await space.Prompt.Ask("Gestures", GestureHelp, "OK");

    [RelayCommand]
    private void ToggleViewer()
    {
        RowDefinition row = Panes.RowDefinitions[0];
        ViewerPane.IsVisible = !ViewerPane.IsVisible;
        (row.Height, viewerHeight) = (ViewerPane.IsVisible ? viewerHeight : new GridLength(0), row.Height);
    }

    // After the layout, when the canvas has its size and the new graph's items.
    private void FitSoon() => Dispatcher.UIThread.Post(
        () =>
        {
            Fit();
            Editor.MouseLocation = Editor.Viewport.Center;
            Editor.Focus();
        },
        DispatcherPriority.Loaded);

    private void Reveal(NodeItem node)
    {
        Editor.ViewportZoom = Math.Max(Editor.ViewportZoom, 0.9);
        Editor.CentreOn(node.Bounds.Center);
        Editor.Focus();
    }

    private void OnSearchChanged(object? sender, PropertyChangedEventArgs change)
    {
        if (change.PropertyName != nameof(space.Search.IsOpen))
            return;
        if (!space.Search.IsOpen)
        {
            Editor.Focus();
            return;
        }

        Point at = Editor.TranslatePoint(Editor.ToScreen(Editor.MouseLocation), Stage) ?? default;
        Avalonia.Controls.Canvas.SetLeft(
            SearchBox, Math.Clamp(at.X - 20, 8, Stage.Bounds.Width - SearchBox.Width - 8));
        Avalonia.Controls.Canvas.SetTop(
            SearchBox, Math.Clamp(at.Y - 20, 8, Stage.Bounds.Height - SearchBox.Height - 8));
        // The box can take the focus only once it is laid out, and the next key may already be on its way.
        UpdateLayout();
        SearchBox.TakeFocus();
    }

    private async void OnDrop(object? sender, DragEventArgs e)
    {
        Point place = Editor.ToGraph(e.GetPosition(Editor));
        string[] paths =
            [.. (e.DataTransfer.TryGetFiles() ?? []).Select(file => file.TryGetLocalPath()).OfType<string>()];
        await space.Drop.Take(paths, place, Editor.ItemAt(place) as NodeItem);
    }
}
