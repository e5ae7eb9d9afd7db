using Avalonia.Controls;
using Avalonia.Data;
using Avalonia.Input;
using Avalonia.Media;
using Avalonia.Media.Imaging;
using Lnst.Editor.Shell;

namespace Lnst.Editor.Viewer;

/// <summary>
/// Shows a <see cref="Viewer.Sight"/> as large as fits. The left button orbits or moves the wipe's line, the others
/// pan, and the wheel zooms.
/// </summary>
internal sealed class PictureView : Control
{
    public static readonly StyledProperty<Sight?> SightProperty =
        AvaloniaProperty.Register<PictureView, Sight?>(nameof(Sight));

    public static readonly StyledProperty<Viewpoint?> ViewpointProperty =
        AvaloniaProperty.Register<PictureView, Viewpoint?>(nameof(Viewpoint), defaultBindingMode: BindingMode.TwoWay);

    private const float DegreesPerPixel = 0.5f;
    private const double MostZoom = 12;

    private WriteableBitmap? after;
    private WriteableBitmap? before;
    private double wipe = 0.5;
    private Matrix lens = Matrix.Identity;
    private Action<Point>? drag;

    public Sight? Sight => GetValue(SightProperty);

    public Viewpoint? Viewpoint => GetValue(ViewpointProperty);

    private Rect Area => after is null ? default : new Rect(Bounds.Size)
        .CenterRect(new Rect(Stretch.Uniform.CalculateSize(Bounds.Size, after.Size))).TransformToAABB(lens);

    private double WipeAt => Seen.X + (wipe * Seen.Width);

    private Rect Seen => Area.Intersect(new Rect(Bounds.Size));

    /// <summary>Undoes the zoom and the pan.</summary>
    public void Fit()
    {
        lens = Matrix.Identity;
        InvalidateVisual();
    }

    public override void Render(DrawingContext context)
    {
        context.FillRectangle(Brushes.Transparent, new Rect(Bounds.Size));
        if (after is null)
            return;
        Rect area = Area;
        double split = before is null ? 0 : WipeAt;
        using (context.PushClip(new Rect(split, 0, Bounds.Width - split, Bounds.Height)))
            context.DrawImage(after, area);
        if (before is null)
            return;
        using (context.PushClip(new Rect(0, 0, WipeAt, Bounds.Height)))
            context.DrawImage(before, area.CenterRect(new Rect(Stretch.Uniform.CalculateSize(area.Size, before.Size))));
        area = Seen;
        context.FillRectangle(Palette.Text, new Rect(Math.Round(WipeAt), area.Y, 1, area.Height));
        context.DrawEllipse(Palette.Text, null, new Point(Math.Round(WipeAt) + 0.5, area.Center.Y), 5, 5);
        var left = Lettering.Of(Sight!.Labels.Before, 11, Palette.Text);
        var right = Lettering.Of(Sight.Labels.After, 11, Palette.Text);
        foreach ((var label, double x) in new[] { (left, WipeAt - left.Width - 10), (right, WipeAt + 10) })
        {
            context.DrawRectangle(Palette.Veil, null, new Rect(x - 5, area.Y + 4, label.Width + 10, 18), 4, 4);
            label.DrawLevel(context, x, area.Y + 13);
        }
    }

    protected override void OnPropertyChanged(AvaloniaPropertyChangedEventArgs change)
    {
        base.OnPropertyChanged(change);
        if (change.Property != SightProperty)
            return;
        Replace(ref after, Sight?.After);
        Replace(ref before, Sight?.Before);
        InvalidateVisual();
    }

    protected override void OnPointerPressed(PointerPressedEventArgs e)
    {
        Point pressed = e.GetPosition(this);
        if (!e.Properties.IsLeftButtonPressed)
        {
            Matrix held = lens;
            drag = at => lens = held * Matrix.CreateTranslation(at - pressed);
        }
        else if (before is not null && Math.Abs(pressed.X - WipeAt) < 10)
        {
            drag = at => wipe = Math.Clamp((at.X - Seen.X) / Math.Max(1, Seen.Width), 0, 1);
        }
        else if (Sight is { CanOrbit: true } && Viewpoint is { } start)
        {
            drag = at => SetCurrentValue(ViewpointProperty, start with
            {
                Azimuth = float.Ieee754Remainder(start.Azimuth - (DegreesPerPixel * (float)(at.X - pressed.X)), 360),
                Elevation = Math.Clamp(start.Elevation + (DegreesPerPixel * (float)(at.Y - pressed.Y)), -90, 90),
            });
        }
    }

    protected override void OnPointerMoved(PointerEventArgs e)
    {
        if (drag is null)
            return;
        drag(e.GetPosition(this));
        InvalidateVisual();
    }

    protected override void OnPointerWheelChanged(PointerWheelEventArgs e)
    {
        Point at = e.GetPosition(this);
        double factor = Math.Min(Math.Pow(1.15, e.Delta.Y), MostZoom / lens.M11);
        lens = lens.M11 * factor <= 1
            ? Matrix.Identity
            : lens * Matrix.CreateTranslation(-at) * Matrix.CreateScale(factor, factor) * Matrix.CreateTranslation(at);
        InvalidateVisual();
    }

    protected override void OnPointerReleased(PointerReleasedEventArgs e) => drag = null;

    protected override void OnPointerCaptureLost(PointerCaptureLostEventArgs e) => drag = null;

    private static void Replace(ref WriteableBitmap? bitmap, Raster? raster)
    {
        bitmap?.Dispose();
        bitmap = raster?.ToBitmap();
    }
}
