using System.Collections.ObjectModel;
using System.ComponentModel;
using System.Windows.Input;
using Avalonia.Controls;
using Avalonia.Data;
using Avalonia.Media;

namespace Lnst.Editor.Canvas;

/// <summary>
/// The canvas, with the binding contract of Nodify's editor. It draws its items itself, as a control for every node
/// and socket would make large graphs slow to drag.
/// </summary>
internal sealed partial class NodeEditor : Control
{
    public static readonly StyledProperty<IReadOnlyList<CanvasItem>?> ItemsSourceProperty =
        AvaloniaProperty.Register<NodeEditor, IReadOnlyList<CanvasItem>?>(nameof(ItemsSource));

    public static readonly StyledProperty<IReadOnlyList<Connection>?> ConnectionsProperty =
        AvaloniaProperty.Register<NodeEditor, IReadOnlyList<Connection>?>(nameof(Connections));

    public static readonly StyledProperty<PendingConnection?> PendingConnectionProperty =
        AvaloniaProperty.Register<NodeEditor, PendingConnection?>(nameof(PendingConnection));

    public static readonly StyledProperty<ObservableCollection<CanvasItem>?> SelectedItemsProperty =
        AvaloniaProperty.Register<NodeEditor, ObservableCollection<CanvasItem>?>(nameof(SelectedItems));

    public static readonly StyledProperty<double> ViewportZoomProperty =
        AvaloniaProperty.Register<NodeEditor, double>(nameof(ViewportZoom), 1, defaultBindingMode: BindingMode.TwoWay);

    public static readonly StyledProperty<Point> ViewportLocationProperty =
        AvaloniaProperty.Register<NodeEditor, Point>(nameof(ViewportLocation), defaultBindingMode: BindingMode.TwoWay);

    public static readonly StyledProperty<Point> MouseLocationProperty =
        AvaloniaProperty.Register<NodeEditor, Point>(nameof(MouseLocation), defaultBindingMode: BindingMode.TwoWay);

    public static readonly StyledProperty<ICommand?> ConnectionCompletedCommandProperty =
        AvaloniaProperty.Register<NodeEditor, ICommand?>(nameof(ConnectionCompletedCommand));

    public static readonly StyledProperty<ICommand?> DisconnectConnectorCommandProperty =
        AvaloniaProperty.Register<NodeEditor, ICommand?>(nameof(DisconnectConnectorCommand));

    public static readonly StyledProperty<ICommand?> RemoveConnectionsCommandProperty =
        AvaloniaProperty.Register<NodeEditor, ICommand?>(nameof(RemoveConnectionsCommand));

    public static readonly StyledProperty<ICommand?> SplitConnectionCommandProperty =
        AvaloniaProperty.Register<NodeEditor, ICommand?>(nameof(SplitConnectionCommand));

    public static readonly StyledProperty<ICommand?> ItemsDragCompletedCommandProperty =
        AvaloniaProperty.Register<NodeEditor, ICommand?>(nameof(ItemsDragCompletedCommand));

    public static readonly StyledProperty<ICommand?> EnterCommandProperty =
        AvaloniaProperty.Register<NodeEditor, ICommand?>(nameof(EnterCommand));

    public static readonly StyledProperty<ICommand?> SearchCommandProperty =
        AvaloniaProperty.Register<NodeEditor, ICommand?>(nameof(SearchCommand));

    private const double LeastZoom = 0.05;
    private const double MostZoom = 2.5;

    private readonly CanvasPainter painter = new();

    // The viewport that showed the whole graph. For as long as it is not moved, it follows the canvas's size.
    private (Point Location, double Zoom)? fitted;

    public NodeEditor()
    {
        Focusable = true;
        ClipToBounds = true;
        Minimap = new Minimap(this);
    }

    public IReadOnlyList<CanvasItem> ItemsSource
    {
        get => GetValue(ItemsSourceProperty) ?? [];
        set => SetValue(ItemsSourceProperty, value);
    }

    public IReadOnlyList<Connection> Connections
    {
        get => GetValue(ConnectionsProperty) ?? [];
        set => SetValue(ConnectionsProperty, value);
    }

    public PendingConnection? PendingConnection => GetValue(PendingConnectionProperty);

    public ObservableCollection<CanvasItem> SelectedItems => GetValue(SelectedItemsProperty) ?? [];

    public double ViewportZoom
    {
        get => GetValue(ViewportZoomProperty);
        set => SetCurrentValue(ViewportZoomProperty, Math.Clamp(value, LeastZoom, MostZoom));
    }

    public Point ViewportLocation
    {
        get => GetValue(ViewportLocationProperty);
        set => SetCurrentValue(ViewportLocationProperty, value);
    }

    public Point MouseLocation
    {
        get => GetValue(MouseLocationProperty);
        set => SetCurrentValue(MouseLocationProperty, value);
    }

    public ICommand? ConnectionCompletedCommand => GetValue(ConnectionCompletedCommandProperty);

    public ICommand? DisconnectConnectorCommand => GetValue(DisconnectConnectorCommandProperty);

    public ICommand? RemoveConnectionsCommand => GetValue(RemoveConnectionsCommandProperty);

    public ICommand? SplitConnectionCommand => GetValue(SplitConnectionCommandProperty);

    public ICommand? ItemsDragCompletedCommand => GetValue(ItemsDragCompletedCommandProperty);

    public ICommand? EnterCommand => GetValue(EnterCommandProperty);

    public ICommand? SearchCommand => GetValue(SearchCommandProperty);

    public Minimap Minimap { get; }

    /// <summary>The part of the graph that is in sight.</summary>
    public Rect Viewport => new(ViewportLocation, Bounds.Size / ViewportZoom);

    /// <summary>The box round all items.</summary>
    public Rect Extent => ItemsSource.Aggregate(default(Rect), (all, item) => all.Union(item.Bounds));

    public Point ToGraph(Point onScreen) => ViewportLocation + (onScreen / ViewportZoom);

    public Point ToScreen(Point inGraph) => (inGraph - ViewportLocation) * ViewportZoom;

    public void ZoomAt(Point onScreen, double factor)
    {
        Point anchor = ToGraph(onScreen);
        ViewportZoom *= factor;
        ViewportLocation = anchor - (onScreen / ViewportZoom);
    }

    public void CentreOn(Point inGraph) =>
        ViewportLocation = inGraph - new Vector(Viewport.Width / 2, Viewport.Height / 2);

    public void FitToScreen(Rect? area = null)
    {
        Rect shown = area ?? Extent;
        Size room = Bounds.Size.Deflate(new Thickness(16));
        ViewportZoom = Math.Min(1, Math.Min(room.Width / (shown.Width + 1), room.Height / (shown.Height + 1)));
        CentreOn(shown.Center);
        fitted = area is null && ItemsSource.Count > 0 ? (ViewportLocation, ViewportZoom) : null;
    }

    /// <summary>Makes these the selection, and leaves alone those that already are in it.</summary>
    public void Select(IReadOnlyCollection<CanvasItem> items)
    {
        foreach (CanvasItem item in SelectedItems.Except(items).ToArray())
            SelectedItems.Remove(item);
        foreach (CanvasItem item in items.Except(SelectedItems).ToArray())
            SelectedItems.Add(item);
    }

    public override void Render(DrawingContext context)
    {
        painter.Paint(context, this);
        Minimap.Paint(context);
        state?.Paint(context);
    }

    protected override void OnSizeChanged(SizeChangedEventArgs e)
    {
        base.OnSizeChanged(e);
        if (fitted == (ViewportLocation, ViewportZoom))
            FitToScreen();
    }

    protected override void OnPropertyChanged(AvaloniaPropertyChangedEventArgs change)
    {
        base.OnPropertyChanged(change);
        if (change.Property == ItemsSourceProperty)
        {
            Abandon();
            foreach (CanvasItem item in change.GetOldValue<IReadOnlyList<CanvasItem>?>() ?? [])
                item.PropertyChanged -= OnItemChanged;
            foreach (CanvasItem item in ItemsSource)
                item.PropertyChanged += OnItemChanged;
        }

        if (change.Property.OwnerType == typeof(NodeEditor) && change.Property != MouseLocationProperty)
            InvalidateVisual();
    }

    private void OnItemChanged(object? sender, PropertyChangedEventArgs change) => InvalidateVisual();
}
