using Avalonia.Controls;
using Avalonia.Data;
using Avalonia.Input;
using Avalonia.Media;
using Avalonia.Media.Imaging;
using Lnst.Editor.Evaluation;
using Lnst.Editor.Theme;

namespace Lnst.Editor.Inspector;

/// <summary>
/// A picture, dimmed outside its crop. A drag from a corner of the crop resizes it, one from within moves it, and any
/// other draws a new one. The crop is set on release.
/// </summary>
internal sealed class ThumbnailView : Control
{
    public static readonly StyledProperty<Raster?> PictureProperty =
        AvaloniaProperty.Register<ThumbnailView, Raster?>(nameof(Picture));

    public static readonly StyledProperty<Rect> KeptProperty = AvaloniaProperty.Register<ThumbnailView, Rect>(
        nameof(Kept), PictureCrop.Whole, defaultBindingMode: BindingMode.TwoWay);

    // In pixels: how near a corner takes a press, and the least side of a crop.
    private const double Reach = 6;

    private WriteableBitmap? bitmap;
    private Func<Point, Rect>? drag;
    private Rect? dragged;

    static ThumbnailView() => AffectsRender<ThumbnailView>(PictureProperty, KeptProperty);

    public Raster? Picture => GetValue(PictureProperty);

    /// <summary>In shares of the picture's width and height.</summary>
    public Rect Kept => GetValue(KeptProperty);

    /// <summary>Where the whole picture is drawn.</summary>
    public Rect Area => bitmap is null
        ? default
        : new Rect(Bounds.Size).CenterRect(new Rect(Stretch.Uniform.CalculateSize(Bounds.Size, bitmap.Size)));

    private Matrix ToScreen => Matrix.CreateScale(Area.Width, Area.Height) * Matrix.CreateTranslation(Area.Position);

    public override void Render(DrawingContext context)
    {
        context.FillRectangle(Brushes.Transparent, new Rect(Bounds.Size));
        if (bitmap is null)
            return;
        context.DrawImage(bitmap, Area);
        if (dragged is null && Kept == PictureCrop.Whole)
            return;
        Rect box = dragged ?? Kept.TransformToAABB(ToScreen);
        var outside =
            new CombinedGeometry(GeometryCombineMode.Exclude, new RectangleGeometry(Area), new RectangleGeometry(box));
        context.DrawGeometry(Palette.Veil, null, outside);
        context.DrawRectangle(Palette.AccentLine, box);
        foreach (Point corner in Corners(box))
            context.FillRectangle(Palette.Text, new Rect(corner, corner).Inflate(2));
    }

    protected override void OnPropertyChanged(AvaloniaPropertyChangedEventArgs change)
    {
        base.OnPropertyChanged(change);
        if (change.Property != PictureProperty)
            return;
        bitmap?.Dispose();
        bitmap = Picture?.ToBitmap();
    }

    protected override void OnPointerPressed(PointerPressedEventArgs e)
    {
        if (bitmap is null || !e.Properties.IsLeftButtonPressed)
            return;
        (Point pressed, Rect box, Rect area) = (e.GetPosition(this), Kept.TransformToAABB(ToScreen), Area);
        Point[] corners = Corners(box);
        int corner = Array.FindIndex(corners, corner => Point.Distance(corner, pressed) <= Reach);
        Point anchor = corner >= 0 ? corners[(corner + 2) % 4] : Within(area, pressed);
        Rect room = area.Deflate(new Thickness(0, 0, box.Width, box.Height));
        drag = corner < 0 && Kept != PictureCrop.Whole && box.Contains(pressed)
            ? at => new Rect(Within(room, box.Position + (at - pressed)), box.Size)
            : at => new Rect(anchor, Within(area, at)).Normalize();
    }

    protected override void OnPointerMoved(PointerEventArgs e)
    {
        if (drag is null)
            return;
        dragged = drag(e.GetPosition(this));
        InvalidateVisual();
    }

    protected override void OnPointerReleased(PointerReleasedEventArgs e)
    {
        if (dragged is { Width: >= Reach, Height: >= Reach } box)
            SetCurrentValue(KeptProperty, box.TransformToAABB(ToScreen.Invert()));
        EndDrag();
    }

    protected override void OnPointerCaptureLost(PointerCaptureLostEventArgs e) => EndDrag();

    private static Point[] Corners(Rect box) => [box.TopLeft, box.TopRight, box.BottomRight, box.BottomLeft];

    private static Point Within(Rect area, Point point) =>
        new(Math.Clamp(point.X, area.Left, area.Right), Math.Clamp(point.Y, area.Top, area.Bottom));

    private void EndDrag()
    {
        (drag, dragged) = (null, null);
        InvalidateVisual();
    }
}
