using System.ComponentModel;
using Avalonia.Controls;
using Avalonia.Input;
using Avalonia.Media;
using Lnst.Editor.Evaluation;
using Lnst.Editor.Theme;
using Lnst.Nodes;

namespace Lnst.Editor.Timeline;

/// <summary>
/// A ruler of frames to scrub, with a mark under each finished one and a diamond at each key. A diamond can be dragged,
/// or chosen and deleted.
/// </summary>
internal sealed class TimelineBar : Control
{
    private const double KeyReach = 7;
    private const double Slack = 3;

    private static readonly Geometry Diamond = Geometry.Parse("M0,-5 L5,0 L0,5 L-5,0 Z");
    private static readonly Pen KeyEdge = new(Palette.Void);
    private static readonly int[] Strides = [1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 5000, 20_000, 100_000];

    private TimelineViewModel? timeline;

    // Where the chosen key was pressed, and the frame that it has been dragged to.
    private (double Pressed, int Frame)? held;

    private int First => timeline!.Frames[0];

    private double FrameWidth => Bounds.Width / (timeline!.Frames[^1] - (double)First + 1);

    private IEnumerable<int> KeysInSight =>
        timeline!.Keys.Distinct().Where(key => key >= First && key <= timeline.Frames[^1]);

    /// <summary>Where the diamond of a key at that frame is.</summary>
    public Point PlaceOf(int key) => new(Middle(key), Bounds.Height - 7);

    public override void Render(DrawingContext context)
    {
        context.DrawRectangle(Palette.Backdrop, null, new Rect(Bounds.Size), 4, 4);
        if (timeline is not { Frames.Count: > 0 })
            return;
        double step = FrameWidth;

        int stride = Strides.FirstOrDefault(stride => stride * step >= 36, int.MaxValue);
        foreach (int frame in timeline.Frames.Where(frame => frame % stride == 0))
            Number(frame, Palette.Muted).DrawCentredOnY(context, Middle(frame) - 30, 10);
        foreach ((int frame, Quality quality) in timeline.Finished)
        {
            var mark =
                new Rect(Middle(frame) - (step / 2), Bounds.Height - 5, Math.Max(1, step > 5 ? step - 1 : step), 4);
            context.FillRectangle(quality.Mark(), mark);
        }

        double width = 12 + (7 * NodeParameter.Spell(timeline.Frame).Length);
        double head = Math.Clamp(Middle(timeline.Frame), width / 2, Math.Max(width / 2, Bounds.Width - (width / 2)));
        context.FillRectangle(Palette.Accent, new Rect(Middle(timeline.Frame) - 1, 2, 2, Bounds.Height - 2));
        context.DrawRectangle(Palette.Accent, null, new Rect(head - (width / 2), 2, width, 16), 4, 4);
        Number(timeline.Frame, Palette.Void).DrawCentredOnY(context, head - 30, 10);
        foreach (int key in KeysInSight.OrderBy(key => key == timeline.ChosenKey))
        {
            int frame = key == timeline.ChosenKey ? held?.Frame ?? key : key;
            using (context.PushTransform(Matrix.CreateTranslation(PlaceOf(frame))))
                context.DrawGeometry(key == timeline.ChosenKey ? Palette.Amber : Palette.Text, KeyEdge, Diamond);
        }

        if (held is { Frame: var target })
        {
            context.DrawRectangle(Palette.Amber, null, new Rect(Middle(target) - (width / 2), 1, width, 14), 4, 4);
            Number(target, Palette.Void).DrawCentredOnY(context, Middle(target) - 30, 8);
        }
    }

    protected override void OnDataContextChanged(EventArgs e)
    {
        base.OnDataContextChanged(e);
        timeline?.PropertyChanged -= OnTimelineChanged;
        timeline = DataContext as TimelineViewModel;
        timeline?.PropertyChanged += OnTimelineChanged;
    }

    protected override void OnPointerPressed(PointerPressedEventArgs e)
    {
        if (!e.Properties.IsLeftButtonPressed || timeline is not { Frames.Count: > 0 })
            return;
        Point at = e.GetPosition(this);
        timeline.ChosenKey = KeysInSight.Where(key => Point.Distance(PlaceOf(key), at) <= KeyReach)
            .Select(key => (int?)key).MinBy(key => Math.Abs(Middle(key!.Value) - at.X));
        if (timeline.ChosenKey is { } chosen)
            held = (at.X, chosen);
        OnPointerMoved(e);
    }

    protected override void OnPointerMoved(PointerEventArgs e)
    {
        if (!e.Properties.IsLeftButtonPressed || e.Pointer.Captured != this || timeline is not { Frames.Count: > 0 })
            return;
        double x = e.GetPosition(this).X;
        if ((held, timeline.ChosenKey) is ({ Pressed: var pressed }, { } key))
            held = (pressed, Math.Abs(x - pressed) <= Slack ? key : FrameAt(Middle(key) + x - pressed));
        else
            timeline.Frame = FrameAt(x);
        InvalidateVisual();
    }

    protected override void OnPointerReleased(PointerReleasedEventArgs e)
    {
        if (held is not { Frame: var to } || timeline?.ChosenKey is not { } from)
            return;
        (held, timeline.ChosenKey) = (null, to);
        if (to == from)
            timeline.Frame = to;
        else
            timeline.MoveKey(from, to);
        InvalidateVisual();
    }

    protected override void OnPointerCaptureLost(PointerCaptureLostEventArgs e)
    {
        held = null;
        InvalidateVisual();
    }

    private static Avalonia.Media.TextFormatting.TextLayout Number(int frame, IBrush ink) =>
        TextLayouts.Of(NodeParameter.Spell(frame), 11, ink, 60, centred: true);

    private double Middle(int frame) => (frame - (double)First + 0.5) * FrameWidth;

    private int FrameAt(double x) => (int)Math.Clamp(First + Math.Floor(x / FrameWidth), First, timeline!.Frames[^1]);

    private void OnTimelineChanged(object? sender, PropertyChangedEventArgs change) => InvalidateVisual();
}
