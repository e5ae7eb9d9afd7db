using System.ComponentModel;
using Avalonia.Controls;
using Avalonia.Data;
using Avalonia.Input;
using Avalonia.Media;
using Avalonia.Media.Imaging;
using Lnst.Editor.Evaluation;
using Lnst.Editor.Theme;
using Lnst.Nodes.Rendering;

namespace Lnst.Editor.Viewer;

/// <summary>
/// Shows a <see cref="Evaluation.DrawnImage"/> as large as fits. The left button drags a handle or the wipe's
/// line, or else orbits. The others pan, and the wheel zooms.
/// </summary>
internal sealed class PictureView : Control
{
    public static readonly StyledProperty<DrawnImage?> DrawnImageProperty =
        AvaloniaProperty.Register<PictureView, DrawnImage?>(nameof(DrawnImage));

    public static readonly StyledProperty<Viewpoint?> ViewpointProperty =
        AvaloniaProperty.Register<PictureView, Viewpoint?>(nameof(Viewpoint), defaultBindingMode: BindingMode.TwoWay);

    public static readonly StyledProperty<GizmoViewModel?> GizmosProperty =
        AvaloniaProperty.Register<PictureView, GizmoViewModel?>(nameof(Gizmos));

    private const float DegreesPerPixel = 0.5f;
    private const double MostZoom = 12;
    private const double LeastZoom = 0.15;

    /// <summary>A press that moves less than this is a click, which changes nothing.</summary>
    private const double Slack = 3;

    private WriteableBitmap? after;
    private WriteableBitmap? before;
    private double wipe = 0.5;
    private Matrix lens = Matrix.Identity;
    private Action<Point>? drag;
    private Point? resting;

    // What the zoom was last fitted to.
    private (string? Owner, bool ThroughCamera) fitted;

    public DrawnImage? DrawnImage => GetValue(DrawnImageProperty);

    public Viewpoint? Viewpoint => GetValue(ViewpointProperty);

    public GizmoViewModel? Gizmos => GetValue(GizmosProperty);

    /// <summary>The view of as much of the picture as the zoom and the pan leave in sight.</summary>
    public Shot? SeenView => Seen is { Width: > 0, Height: > 0 } seen
        ? DrawnImage?.Viewport?.Part(InPicture(seen.TopLeft), InPicture(seen.BottomRight))
        : null;

    public GizmoLayer? Layer => Gizmos?.Gizmo is { } gizmo && DrawnImage?.Viewport is { } viewport
        ? new GizmoLayer(gizmo, viewport, Area, Bounds)
        : null;

    private Rect Area => after is null ? default : new Rect(Bounds.Size)
        .CenterRect(new Rect(Stretch.Uniform.CalculateSize(Bounds.Size, after.Size))).TransformToAABB(lens);

    private double WipeAt => Seen.X + (wipe * Seen.Width);

    private Rect Seen => Area.Intersect(new Rect(Bounds.Size));

    /// <summary>Undoes the zoom and the pan, and then zooms out as far as a gizmo needs.</summary>
    public void Fit()
    {
        lens = Matrix.Identity;
        Point centre = Area.Center;
        double reach = (Layer?.Extent ?? []).Select(point => point - centre)
            .Select(off => Math.Max(Math.Abs(off.X) / centre.X, Math.Abs(off.Y) / centre.Y)).DefaultIfEmpty().Max();
        if (reach > 1)
            Zoom(centre, 0.85 / reach);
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
        if (DrawnImage is { IsThroughCamera: true })
            context.DrawRectangle(Palette.Outline, area);
        if (before is not null)
            PaintWipe(context, before, area);
        Layer?.Paint(context);
    }

    protected override void OnPropertyChanged(AvaloniaPropertyChangedEventArgs change)
    {
        base.OnPropertyChanged(change);
        if (change.Property == GizmosProperty)
        {
            change.GetOldValue<GizmoViewModel?>()?.PropertyChanged -= OnGizmoChanged;
            Gizmos?.PropertyChanged += OnGizmoChanged;
        }

        if (change.Property != DrawnImageProperty)
            return;
        Replace(ref after, DrawnImage?.After);
        Replace(ref before, DrawnImage?.Before);
        Follow();
    }

    protected override void OnPointerPressed(PointerPressedEventArgs e)
    {
        Point pressed = e.GetPosition(this);
        resting = pressed;
        if (!e.Properties.IsLeftButtonPressed)
        {
            Matrix held = lens;
            drag = at => lens = held * Matrix.CreateTranslation(at - pressed);
        }
        else if (Layer is { } layer && layer.HandleAt(pressed) is var (handle, shown))
        {
            var move = Gizmos!.Grab(handle);
            drag = at => move(layer.InPicture(at + (shown - pressed)));
        }
        else if (before is not null && Math.Abs(pressed.X - WipeAt) < 10)
        {
            drag = at => wipe = Math.Clamp((at.X - Seen.X) / Math.Max(1, Seen.Width), 0, 1);
        }
        else if (DrawnImage is { Viewport: { } viewport } && Viewpoint is { } start)
        {
            (float azimuth, float elevation) =
                start.ThroughCamera && DrawnImage.HasCamera ? viewport.Angles : (start.Azimuth, start.Elevation);
            drag = at => SetCurrentValue(ViewpointProperty, start with
            {
                Azimuth = float.Ieee754Remainder(azimuth - (DegreesPerPixel * (float)(at.X - pressed.X)), 360),
                Elevation = Math.Clamp(elevation + (DegreesPerPixel * (float)(at.Y - pressed.Y)), -90, 90),
                ThroughCamera = false,
            });
        }
    }

    protected override void OnPointerMoved(PointerEventArgs e)
    {
        Point at = e.GetPosition(this);
        if (drag is null)
            ToolTip.SetTip(this, Layer?.HandleAt(at) is var (handle, _) ? $"Drag the {handle.Name}" : null);
        if (drag is null || (resting is { } pressed && Point.Distance(at, pressed) < Slack))
            return;
        resting = null;
        drag(at);
        InvalidateVisual();
    }

    protected override void OnPointerWheelChanged(PointerWheelEventArgs e)
    {
        double factor = Math.Pow(1.15, e.Delta.Y);

        // It stops at the fitted size on its way through.
        if ((lens.M11 - 1) * ((lens.M11 * factor) - 1) < 0 || Math.Abs((lens.M11 * factor) - 1) < 1e-6)
            lens = Matrix.Identity;
        else
            Zoom(e.GetPosition(this), factor);
        InvalidateVisual();
    }

    protected override void OnPointerReleased(PointerReleasedEventArgs e) => drag = null;

    protected override void OnPointerCaptureLost(PointerCaptureLostEventArgs e) => drag = null;

    private static void Replace(ref WriteableBitmap? bitmap, Raster? raster)
    {
        bitmap?.Dispose();
        bitmap = raster?.ToBitmap();
    }

    private void PaintWipe(DrawingContext context, Bitmap other, Rect area)
    {
        using (context.PushClip(new Rect(0, 0, WipeAt, Bounds.Height)))
            context.DrawImage(other, area.CenterRect(new Rect(Stretch.Uniform.CalculateSize(area.Size, other.Size))));
        area = Seen;
        context.FillRectangle(Palette.Text, new Rect(Math.Round(WipeAt), area.Y, 1, area.Height));
        context.DrawEllipse(Palette.Text, null, new Point(Math.Round(WipeAt) + 0.5, area.Center.Y), 5, 5);
        var left = TextLayouts.Of(DrawnImage!.Labels.Before, 11, Palette.Text);
        var right = TextLayouts.Of(DrawnImage.Labels.After, 11, Palette.Text);
        foreach ((var label, double x) in new[] { (left, WipeAt - left.Width - 10), (right, WipeAt + 10) })
        {
            context.DrawRectangle(Palette.Veil, null, new Rect(x - 5, area.Y + 4, label.Width + 10, 18), 4, 4);
            label.DrawCentredOnY(context, x, area.Y + 13);
        }
    }

    private System.Numerics.Vector2 InPicture(Point at) =>
        new((float)((at.X - Area.X) / Area.Width), (float)((at.Y - Area.Y) / Area.Height));

    private void Zoom(Point at, double factor)
    {
        factor = Math.Clamp(factor, LeastZoom / lens.M11, MostZoom / lens.M11);
        lens *= Matrix.CreateTranslation(-at) * Matrix.CreateScale(factor, factor) * Matrix.CreateTranslation(at);
    }

    private void OnGizmoChanged(object? sender, PropertyChangedEventArgs change) => Follow();

    // Brings another gizmo, or the same in another kind of view, into sight. A close-up is the user's, and stays.
    private void Follow()
    {
        (string?, bool) shown = (Layer is null ? null : Gizmos?.Owner, DrawnImage is { IsThroughCamera: true });
        if (shown != fitted && lens.M11 <= 1)
            Fit();
        fitted = shown;
        InvalidateVisual();
    }
}
